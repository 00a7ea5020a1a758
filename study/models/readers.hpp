// The list of models.
#pragma once

#include <array>
#include <string_view>

#include "study/input/field.hpp"
#include "study/model.hpp"

namespace sojourn {

struct ModelReader {
  /// May throw ParameterError, which the caller traces back to the file.
  using Function = Model(const Field& file, const SolveOptions& options);

  std::string_view name;
  Function* read;
};

// Each is defined in the file of its model's name.
ModelReader::Function read_qos_be;
ModelReader::Function read_multiplexer;
ModelReader::Function read_tandem;
ModelReader::Function read_rt_nrt;
ModelReader::Function read_polling;
ModelReader::Function read_priority;
ModelReader::Function read_packet_network;

inline constexpr auto model_readers = std::to_array<ModelReader>({
    {"qos-be-network", read_qos_be},
    {"multiplexer", read_multiplexer},
    {"tandem", read_tandem},
    {"rt-nrt-cell", read_rt_nrt},
    {"polling", read_polling},
    {"priority", read_priority},
    {"packet-network", read_packet_network},
});

}  // namespace sojourn
