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
  std::string_view logic;  // Z3 has no powers in QF_NRA, and under ALL cvc5 reads numerals as integers
};
inline constexpr std::array<Peer, 2> peers{
    {{"z3", "-t:100 -T:60", "ALL"}, {"cvc5", "--lang smt2 --tlimit-per=100 --tlimit=60000", "QF_NRA"}}};

/// One answer for each script, whose first line sets the logic: `unknown` wherever the peer gives none, as when it is
/// not on the PATH.
inline std::vector<ksmt::Result> ask(const Peer& peer, const std::vector<std::string>& scripts) {
  std::string path = std::filesystem::temp_directory_path() / "ksmt-generators-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw ksmt::Error("cannot create " + path);
  close(descriptor);
  {
    std::ofstream file(path);
    for (const std::string& script : scripts) {
      file << "(set-logic " << peer.logic << ')' << script.substr(script.find('\n')) << "(echo \"next\")\n(reset)\n";
    }
  }
  std::vector<ksmt::Result> answers(scripts.size(), ksmt::Result::unknown);
  const std::string line_of_shell =
      std::string(peer.name) + ' ' + std::string(peer.flags) + " '" + path + "' 2>/dev/null";
  if (FILE* output = popen(line_of_shell.c_str(), "r")) {
    std::array<char, 256> buffer{};
    bool refused = false;
    for (std::size_t i = 0; i < scripts.size() && std::fgets(buffer.data(), buffer.size(), output) != nullptr;) {
      const std::string_view line = buffer.data();
      refused = refused || line.starts_with("(error");
      if (line == "sat\n" && !refused) answers[i] = ksmt::Result::sat;
      if (line == "unsat\n" && !refused) answers[i] = ksmt::Result::unsat;
      if (line != "next\n" && line != "\"next\"\n") continue;
      refused = false;
      ++i;
    }
    pclose(output);
  }
  std::filesystem::remove(path);
  return answers;
}

}  // namespace generators
