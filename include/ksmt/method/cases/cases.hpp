// Refutes a system by refuting others, of which one has a solution if it has any: each with boxes and coverings.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "ksmt/method/boxes/boxes.hpp"
#include "ksmt/method/coverings/coverings.hpp"

namespace ksmt::detail {

inline Conjunction conjunction_of(const System& system) {
  Conjunction all(std::make_shared<Workspace>(system.effort(), system.context()));
  for (const auto& [term, relation] : system.constraints()) all.add(term, relation);
  return all;
}

class SystemCases {
 public:
  void add(Conjunction conjunction) {
    open_.push_back(std::move(conjunction));
    has_any_ = true;
  }

  /// `split` may take the next case apart and add its parts, and says whether it has.
  [[gnu::cold]] Step step(Effort& effort, const std::function<bool(Conjunction&)>& split = {}) {
    if (!run_) {
      if (open_.empty())
        return has_any_ ? Step::refuted(std::vector<std::size_t>(), Justification::automatic()) : Step::gave_up();
      Conjunction next = std::move(open_.back());
      open_.pop_back();
      if (next.contradiction() || (split && split(next)) || next.contradiction()) return Step::going();
      run_ = std::make_unique<Run>(std::move(next));
    }
    const std::size_t turn =
        run_->has_given_up[0] ||
                (!run_->has_given_up[1] &&
                 run_->work[0] > (run_->system.variables().size() > 6 ? 8 : 1) * run_->work[1] + 100'000)
            ? 1
            : 0;
    const std::uint64_t before = effort.work();
    Step step = turn == 0 ? run_->boxes(effort) : run_->coverings(effort);
    run_->work.at(turn) += effort.work() - before;
    run_->has_given_up.at(turn) = step.has_given_up();
    if (run_->has_given_up[0] && run_->has_given_up[1]) return step;
    if (step.is_refutation()) run_.reset();
    return Step::going();
  }

 private:
  struct Run {
    explicit Run(Conjunction own)
        : conjunction(std::move(own)), system(conjunction, none), boxes(system), coverings(system) {}

    Conjunction conjunction;
    MethodHints none;
    System system;
    method::Boxes boxes;
    method::Coverings coverings;
    std::array<std::uint64_t, 2> work{};
    std::array<bool, 2> has_given_up{};
  };

  std::vector<Conjunction> open_;
  std::unique_ptr<Run> run_;
  bool has_any_ = false;
};

}  // namespace ksmt::detail
