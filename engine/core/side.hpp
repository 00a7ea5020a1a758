#pragma once

namespace sojourn {

enum class Side { left, right };

}  // namespace sojourn
