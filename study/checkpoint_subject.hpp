#pragma once

#include "study/study.hpp"

namespace sojourn {

/// Tells the checkpoint which model the run is about. Throws InputError if its file is another's,
/// or the study has more than one model.
void identify_checkpoint(const Study& study, Checkpoint& checkpoint);

}  // namespace sojourn
