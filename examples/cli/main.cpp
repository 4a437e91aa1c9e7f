// The ksmt program: runs an SMT-LIB script from a file or from standard input.
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

#include <filesystem>
#include "ksmt/smtlib/run.hpp"
#include "solver.hpp"

int main(int argc, char** argv) try {
  std::ios::sync_with_stdio(false);
  const cli::Arguments arguments = cli::read_arguments(argc, argv);
  if (arguments.exit_status) return *arguments.exit_status;

  ksmt::smtlib::Settings settings;
  settings.name = arguments.file.value_or("<stdin>");
  settings.interactive = !arguments.file;
  settings.print_models = arguments.model;
  settings.numbers = arguments.numbers;
  settings.diagnostics = &std::cerr;
  settings.enabled = arguments.enabled;

  std::ifstream file;
  if (arguments.file) {
    file.open(*arguments.file, std::ios::binary);
    if (!file) {
      const std::string cause = std::string("the file cannot be opened: ") + std::strerror(errno);
      std::cout << ksmt::smtlib::ScriptError(settings.name, 1, 1, cause).response() << '\n';
      return 1;
    }
  }
  std::ofstream proof;
  if (arguments.proof) {
    std::error_code ignored;
    if (arguments.file && std::filesystem::equivalent(*arguments.file, *arguments.proof, ignored))
      throw ksmt::Error("--proof would overwrite the script");
    proof.open(*arguments.proof, std::ios::binary);
    if (!proof) throw ksmt::Error("--proof: " + *arguments.proof + " cannot be written: " + std::strerror(errno));
    settings.proof = &proof;
  }
  // Never freed: taking a large state apart would outlast a timeout.
  static ksmt::smtlib::Backend* const solver = cli::make_solver(arguments).release();
  return ksmt::smtlib::run(*solver, arguments.file ? file : std::cin, std::cout, settings) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "ksmt: " << error.what() << '\n';
  return 1;
}
