// The one table that says how the search and the methods share the work.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ksmt {

/// How much work one method gets, and from when on.
struct Share {
  /// The method's work for each unit of the search's. With 0 it never runs.
  double ratio = 3;

  /// The method starts on a system only once the search has spent so much work, of that which is counted to the system.
  std::uint64_t delay = 0;

  /// The least delay while certificates are recorded, so that methods whose steps have proofs go first.
  std::uint64_t delay_for_proofs = 0;
};

/// A share for each method, by its `name`, or else by that of its type. One without a row has the default share.
class Schedule {
 public:
  /// The method's row, to be changed. One with the default share is added if there is none.
  Share& operator[](std::string_view method);

  /// The method's share, or the default one if it has no row.
  Share operator[](std::string_view method) const;

  /// Whether the method has a row, as each shipped one does.
  [[nodiscard]] bool contains(std::string_view method) const;

 private:
  // Most systems are decided by the first two within a millisecond, so the others, which are costly to start, wait.
  std::vector<std::pair<std::string, Share>> rows_{
      {"descent", {3, 0}},                        //
      {"boxes", {3, 0}},                          //
      {"coverings", {8, 30'000, 300'000}},        //
      {"chain", {1.5, 100'000}},                  //
      {"products", {1, 100'000}},                 //
      {"symmetry", {8, 200'000, 5'000'000}},      //
      {"coordinates", {12, 100'000, 5'000'000}},  //
      {"sampling", {0.5, 200'000}},               //
      {"enumeration", {3, 200'000}},              //
      {"lattice", {1, 4'000}},                    //
      {"small-factors", {8, 12'000}},             //
      {"graph", {1, 300'000, 5'000'000}},         //
  };
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/solver/schedule.ipp"
#endif
