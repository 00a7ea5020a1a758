// What a file's word for its kind of model means for the reader.
#pragma once

#include <string_view>

#include "engine/chain/chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// How far a sum may miss what it should be, relative to its terms, in a file that was written
/// with six digits. A larger miss is a fault.
inline constexpr double sum_tolerance = 2e-5;

/// True for "dtmc" and false for "ctmc", in any letter case. Throws Damage for other models.
bool is_discrete_time(std::string_view type);

bool all_rows_add_up_to_one(const Chain& chain);

/// Checks that each state's probabilities add up to 1. A state without any stays where it is.
void check_probabilities(const TextFile& file, Chain& chain);

}  // namespace sojourn::io
