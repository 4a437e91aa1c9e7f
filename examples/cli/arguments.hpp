// The command line of the ksmt program.
#pragma once

#include <optional>
#include <string>

#include "ksmt/smtlib/settings.hpp"
#include "ksmt/solver/options.hpp"

namespace cli {

struct Arguments {
  std::optional<std::string> file;
  std::optional<std::string> proof;
  ksmt::Options options;
  ksmt::smtlib::NumberFormat numbers = ksmt::smtlib::NumberFormat::exact;
  std::vector<std::string> enabled;                            ///< options of scripts that start as true
  std::optional<std::chrono::duration<double>> total_timeout;  ///< for all checks together, from the program's start
  bool model = false;
  bool stats = false;
  bool progress = false;
  bool trace = false;
  bool audit = false;

  /// Set if there is nothing left to do: after `--help`, `--version` or a mistake.
  std::optional<int> exit_status;
};

Arguments read_arguments(int argc, char** argv);

}  // namespace cli
