// The version of the library.
#pragma once

#include <string_view>

namespace ksmt {

/// The release of these headers, as "major.minor.patch".
inline constexpr std::string_view version = "0.1.0";

}  // namespace ksmt
