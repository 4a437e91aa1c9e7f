// Asks Z3 and cvc5 about many scripts in one process.
#pragma once

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <vector>

#include "ksmt/support/error.hpp"
#include "ksmt/support/result.hpp"

namespace generators {

struct Peer {
  std::string_view name;
  std::string_view flags;
};
inline constexpr std::array<Peer, 2> peers{
    {{"z3", "-t:100 -T:60"}, {"cvc5", "--lang smt2 --tlimit-per=100 --tlimit=60000"}}};

/// One answer for each script: `unknown` wherever the peer gives none, as when it is not on the PATH. Throws if the
/// peer refuses a script, since all are standard.
inline std::vector<ksmt::Result> ask(const Peer& peer, const std::vector<std::string>& scripts) {
  std::string path = std::filesystem::temp_directory_path() / "ksmt-generators-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw ksmt::Error("cannot create " + path);
  close(descriptor);
  {
    std::ofstream file(path);
    for (const std::string& script : scripts) file << script << "(echo \"next\")\n(reset)\n";
  }
  std::vector<ksmt::Result> answers(scripts.size(), ksmt::Result::unknown);
  const std::string line_of_shell =
      std::string(peer.name) + ' ' + std::string(peer.flags) + " '" + path + "' 2>/dev/null";
  std::string refusal;
  if (FILE* output = popen(line_of_shell.c_str(), "r")) {
    std::array<char, 256> buffer{};

    for (std::size_t i = 0; i < scripts.size() && std::fgets(buffer.data(), buffer.size(), output) != nullptr;) {
      const std::string_view line = buffer.data();
      if (line.starts_with("(error") && refusal.empty()) refusal = std::string(line) + scripts[i];
      if (line == "sat\n") answers[i] = ksmt::Result::sat;
      if (line == "unsat\n") answers[i] = ksmt::Result::unsat;
      if (line == "next\n" || line == "\"next\"\n") ++i;
    }
    pclose(output);
  }
  std::filesystem::remove(path);
  if (!refusal.empty()) throw ksmt::Error(std::string(peer.name) + " refuses a script: " + refusal);
  return answers;
}

}  // namespace generators
