// Reading the inline tables of arrival processes and durations.
#pragma once

#include "models/traffic/arrivals.hpp"
#include "study/input/field.hpp"

namespace sojourn {

/// A checked process, sped up by `load_scale`. A model with kinds of its own names them in
/// `other_kinds`, for the message about an unknown kind, and reads those itself; see `is_of_kind`.
traffic::Arrivals read_arrivals(const Field& table, double load_scale,
                                const Words& other_kinds = {});

bool is_of_kind(const Field& table, std::string_view kind);

/// A checked duration. `other_kinds` is as above.
traffic::Duration read_duration(const Field& table, const Words& other_kinds = {});

std::vector<double> read_numbers(const Field& list);

}  // namespace sojourn
