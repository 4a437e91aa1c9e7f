// The flags with which tools start Z3, cvc5 and dReal.
#pragma once

#include <functional>

#include "arguments.hpp"

namespace cli {

/// Returns the words that are ours, with ours in place of a peer's where we have one. What has no flag of ours goes to
/// `arguments`. `takes_value` knows our own flags. Throws `ksmt::Error` for a bad value.
std::vector<std::string> translate_peer_flags(const std::vector<std::string>& words,
                                              const std::function<bool(const std::string&)>& takes_value,
                                              Arguments& arguments);

}  // namespace cli
