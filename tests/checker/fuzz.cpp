// A libFuzzer harness for the checker's two readers. An input is a script, and from its version on a certificate.
#include <sstream>

#include "ksmt/checker/checker.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name that libFuzzer calls
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string text(data, size);
  const std::size_t cut = std::min(text.find("(ksmt-certificate"), size);
  std::istringstream script(text.substr(0, cut));
  std::istringstream certificate(text.substr(cut));
  if (ksmt::checker::check(script, certificate).empty()) std::abort();

  // Whatever the certificate says, it does not refute what is true.
  std::istringstream truth("(declare-const x Real)(declare-const y Real)(assert (> x 1))(check-sat)");
  std::istringstream again(text.substr(cut));
  if (ksmt::checker::check(truth, again)[0].line == "valid: unsat") std::abort();
  return 0;
}
