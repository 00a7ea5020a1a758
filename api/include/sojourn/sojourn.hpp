// The public interface. Include this header, and not its parts.
#pragma once

#include "sojourn/chain.hpp"
#include "sojourn/law.hpp"
#include "sojourn/options.hpp"
#include "sojourn/state_space.hpp"
#include "sojourn/study.hpp"

namespace sojourn {

// The inner namespace keeps the public names apart from the library's own.
using namespace v1;

}  // namespace sojourn
