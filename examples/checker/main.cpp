// The ksmt-check program: checks a certificate against a script.
#include <fstream>
#include <iostream>

#include "ksmt/checker/checker.hpp"

int main(int argc, char** argv) try {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool strict_domains = std::erase(arguments, "--strict-domains") > 0;
  if (arguments.size() != 2) {
    const bool asked = arguments.size() == 1 && (arguments[0] == "--help" || arguments[0] == "-h");
    (asked ? std::cout : std::cerr) << "usage: ksmt-check [--strict-domains] SCRIPT CERTIFICATE\n"
                                       "Prints a line for each check of the script: valid, incomplete or invalid.\n"
                                       "The exit status is 1 if any is invalid, else 2 if any is incomplete, else 0.\n";
    return asked ? 0 : 1;
  }
  std::ifstream script(arguments[0], std::ios::binary);
  std::ifstream certificate(arguments[1], std::ios::binary);
  if (!script || !certificate) {
    std::cout << "invalid: " << arguments[script ? 1 : 0] << " cannot be opened\n";
    return 1;
  }
  const std::vector<ksmt::checker::Verdict> verdicts = ksmt::checker::check(script, certificate, {}, strict_domains);
  for (const ksmt::checker::Verdict& verdict : verdicts) {
    std::cout << verdict.line << std::endl;
    if (!verdict.optimum.empty()) std::cerr << "; that includes the bounds " << verdict.optimum << " of the optimum\n";
  }
  return static_cast<int>(worst(verdicts));
} catch (const std::exception& error) {
  std::cout << "invalid: " << error.what() << '\n';
  return 1;
}
