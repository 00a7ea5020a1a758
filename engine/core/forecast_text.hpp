// Forecasts of cost as messages give them. A forecast may be absurdly large, or have overflowed.
#pragma once

#include <string>
#include <string_view>

namespace sojourn {

/// The qualifier and three digits, such as "about 2.1e+07"; after an overflow, "more than 1e+300".
std::string format_count(std::string_view qualifier, double count);

/// Two digits in a fitting unit, such as "75 seconds", "38 years" or "over 1000 years".
std::string format_duration(double seconds);

/// The option that leaves enough time for work of this forecast length, such as "--time-limit 3m".
/// It is empty if the clock cannot count so far.
std::string time_limit_option(double seconds);

}  // namespace sojourn
