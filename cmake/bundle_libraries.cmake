# Run while a wheel is installed: copies the shared libraries that `programs` need into it.
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${programs} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so")
set(folder ${CMAKE_INSTALL_PREFIX}/sojourn/libraries)
file(MAKE_DIRECTORY ${folder})
find_program(dpkg_query dpkg-query)
foreach(library IN LISTS libraries)
  # A wheel holds no links.
  cmake_path(GET library FILENAME name)
  file(REAL_PATH ${library} content)
  file(COPY_FILE ${content} ${folder}/${name})

  # Its licence goes with it, where the system says which that is.
  if(dpkg_query)
    execute_process(COMMAND ${dpkg_query} --search "*/${name}" OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" package "${owner}")
    if(EXISTS /usr/share/doc/${package}/copyright)
      file(COPY_FILE /usr/share/doc/${package}/copyright ${folder}/${name}.copyright)
    endif()
  endif()
endforeach()
