// The public C++ interface, as the Python package needs it. Users see only that package.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <future>

#include "sojourn/sojourn.hpp"

namespace nb = nanobind;

namespace sojourn::v1 {
namespace {

template <class Value>
using Array = nb::ndarray<const Value, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Value>
std::span<const Value> span_of(const Array<Value>& array) {
  return {array.data(), array.size()};
}

/// Calls `work(options)` without the interpreter's lock. Only the main thread can notice Ctrl-C, so
/// the work runs on another, and this one looks for signals.
template <class Work>
auto interruptibly(Options options, const Work& work) {
  std::atomic<bool> interrupt = false;
  options.interrupt = &interrupt;
  auto result = std::async(std::launch::async, [&] { return work(options); });
  const auto ends_soon = [&] {
    const nb::gil_scoped_release unlocked;
    return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  while (!ends_soon()) {
    if (PyErr_CheckSignals() == 0) continue;
    interrupt = true;
    {
      const nb::gil_scoped_release unlocked;
      result.wait();
    }
    throw nb::python_error();
  }
  return result.get();
}

/// Calls a function of the library, whose last argument is the options, in that way.
template <auto Function, class... Arguments>
auto interruptible(const Arguments&... arguments, const Options& options) {
  return interruptibly(options, [&](const Options& own) { return Function(arguments..., own); });
}

template <class Index>
Chain chain_from_arrays(const Array<Index>& starts, const Array<Index>& columns,
                        const Array<double>& values, const Options& options) {
  return interruptibly(options, [&](const Options& own) {
    return Chain::from_csr(span_of(starts), span_of(columns), span_of(values), own);
  });
}

/// A distribution that misses the tolerance is returned too, for Python to raise.
Distribution distribution_of(const Chain& chain, std::optional<double> time,
                             const std::map<std::string, Array<double>>& rewards,
                             std::map<std::size_t, double> start, bool relative,
                             const Options& options) {
  Question question{.start = std::move(start), .relative = relative};
  for (const auto& [name, values] : rewards) {
    question.rewards[name].assign(values.data(), values.data() + values.size());
  }
  return interruptibly(options, [&](const Options& own) {
    try {
      return time ? transient(chain, *time, question, own) : stationary(chain, question, own);
    } catch (const Unsolved& unsolved) {
      return unsolved.reached();
    }
  });
}

void add_approximation(Results& results, const std::string& name, const nb::callable& function) {
  using Values = std::vector<std::tuple<std::string, std::string, std::optional<double>>>;
  results.add_approximation(name, [&](const Parameters& model) {
    std::vector<Estimate> estimates;
    for (auto& [measure, of, value] : nb::cast<Values>(function(model.json()))) {
      estimates.push_back({std::move(measure), std::move(of), value});
    }
    return estimates;
  });
}

void bind_chains(nb::module_& module) {
  nb::class_<Chain>(module, "Chain")
      .def_static("from_csr", chain_from_arrays<std::int32_t>)
      .def_static("from_csr", chain_from_arrays<std::int64_t>)
      .def_static(
          "read",
          interruptible<Chain::read, std::filesystem::path, std::vector<std::filesystem::path>>)
      .def("states", &Chain::states)
      .def("state_names", &Chain::state_names)
      .def("transitions", &Chain::transitions);
  nb::class_<detail::RowCollector>(module, "RowCollector")
      .def(nb::init<const Options&, std::size_t>())
      .def("add", &detail::RowCollector::add)
      .def("end_row", &detail::RowCollector::end_row)
      .def("finish", &detail::RowCollector::finish);
}

void bind_distributions(nb::module_& module) {
  nb::class_<Exact>(module, "Exact")
      .def_ro("value", &Exact::value)
      .def_ro("error_bound", &Exact::error_bound);
  nb::class_<Summary>(module, "Summary")
      .def_ro("solved", &Summary::solved)
      .def_ro("method", &Summary::method)
      .def_ro("choice", &Summary::choice)
      .def_ro("message", &Summary::message)
      .def_ro("iterations", &Summary::iterations)
      .def_ro("seconds", &Summary::seconds);
  const auto probabilities = [](Distribution& distribution) {
    return nb::ndarray<nb::numpy, double, nb::ndim<1>>(distribution.probabilities.data(),
                                                       {distribution.probabilities.size()});
  };
  nb::class_<Distribution>(module, "Distribution")
      .def_prop_ro("probabilities", probabilities, nb::rv_policy::reference_internal)
      .def_ro("error_bound", &Distribution::error_bound)
      .def_ro("bound_kind", &Distribution::bound_kind)
      .def_ro("rewards", &Distribution::rewards)
      .def_ro("labels", &Distribution::labels)
      .def_ro("summary", &Distribution::summary)
      .def_ro("warnings", &Distribution::warnings);
  module.def("distribution_of", distribution_of, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
             nb::arg(), nb::arg());
}

void bind_studies(nb::module_& module) {
  nb::class_<ModelFile>(module, "ModelFile")
      .def(nb::init<std::filesystem::path, std::optional<std::string>>(), nb::arg(),
           nb::arg().none());
  using Texts = std::vector<std::string>;
  nb::class_<Study>(module, "Study")
      .def(nb::init<Texts, Texts, std::optional<std::size_t>, Texts, Texts, std::optional<double>,
                    std::uint64_t, std::optional<ModelFile>>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg(), nb::arg().none());
  nb::class_<Sizing>(module, "Sizing").def(nb::init<std::string, Texts>());
  nb::class_<Export>(module, "Export")
      .def(nb::init<std::filesystem::path, std::optional<std::string>, std::optional<std::string>,
                    Texts>(),
           nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg());
  nb::class_<Exported>(module, "Exported")
      .def_ro("notes", &Exported::notes)
      .def_ro("warnings", &Exported::warnings);
  nb::class_<Results>(module, "Results")
      .def("add_approximation", add_approximation)
      .def("missed_limits", &Results::missed_limits)
      .def("table", &Results::table)
      .def("json", &Results::json, nb::call_guard<nb::gil_scoped_release>())
      .def("json_without_details", detail::json_without_details)
      .def("csv", &Results::csv)
      .def("write_report", &Results::write_report, nb::call_guard<nb::gil_scoped_release>());
  module.def("compare_model", interruptible<compare_model, ModelFile, Study>);
  module.def("size_model", interruptible<size_model, ModelFile, Sizing, Study>);
  module.def("export_model", interruptible<export_model, ModelFile, Export>);
}

/// A message may quote a file's name, whose bytes need not be UTF-8.
void raise_as(const char* name, const std::exception& error) {
  const std::string_view text = error.what();
  const nb::object message = nb::steal(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace"));
  PyErr_SetObject(nb::module_::import_("sojourn._errors").attr(name).ptr(), message.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const LimitError& error) {
    raise_as("LimitError", error);
  }
}

void bind_all(nb::module_& module) {
  nb::register_exception_translator(translate);
  module.def("version", version);
  module.def("bytes_from_text",
             [](const std::string& text) { return detail::bytes_from_text(text); });
  module.def("seconds_from_text",
             [](const std::string& text) { return detail::seconds_from_text(text); });
  nb::class_<Options>(module, "Options")
      .def(nb::init<double, std::string, std::size_t, std::optional<double>,
                    std::optional<double>>(),
           nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none());
  bind_chains(module);
  bind_distributions(module);
  bind_studies(module);
}

}  // namespace
}  // namespace sojourn::v1

NB_MODULE(_core, module) { sojourn::v1::bind_all(module); }  // NOLINT: the macro's own code
