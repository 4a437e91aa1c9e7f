// The one solver of the program. Its observers are switched on at run time, so it is compiled only once.
#include "solver.hpp"

#include <ctime>
#include <iostream>

#include "interruption.hpp"
#include "ksmt/certificate.hpp"
#include "ksmt/ksmt.hpp"
#include "ksmt/proof/audit/auditor.hpp"
#include "ksmt/smtlib/kept_options.hpp"
#include "progress.hpp"

namespace cli {
namespace {

struct Policies : ksmt::DefaultPolicies {
  using Observer =
      ksmt::observe::All<ksmt::observe::Trace, Counter, ksmt::observe::Auditor, ksmt::observe::Certificate>;
};

/// A base class, so that these are built before the backend that refers to them.
struct Parts {
  explicit Parts(const Arguments& arguments)
      : solver(terms, Policies::Observer(ksmt::observe::Trace(arguments.trace ? &std::clog : nullptr),
                                         Counter{arguments.progress ? &counts : nullptr},
                                         ksmt::observe::Auditor(arguments.audit), ksmt::observe::Certificate(false))) {
    solver.options() = arguments.options;
  }

  ksmt::Context terms;
  Counts counts;
  ksmt::Solver<Policies> solver;
};

class ProgramSolver : Parts, public ksmt::smtlib::SolverBackend<ksmt::Solver<Policies>> {
 public:
  explicit ProgramSolver(const Arguments& arguments)
      : Parts(arguments),
        SolverBackend(solver),
        arguments_(arguments),
        interruption_([this] { solver.interrupt(); }, arguments.file.has_value()) {}

  ksmt::Result check(const std::vector<ksmt::Formula>& assumptions) override {
    return watched([&] { return SolverBackend::check(assumptions); });
  }

  ksmt::Optimum optimise(const ksmt::Objective& objective, const std::vector<ksmt::Formula>& assumptions) override {
    return watched([&] { return SolverBackend::optimise(objective, assumptions); });
  }

 private:
  template <class Check>
  std::invoke_result_t<Check> watched(Check check) {
    const Interruption::Check checking(interruption_);
    counts.lower = counts.upper = NAN;
    std::optional<ProgressLine> progress;
    if (arguments_.progress) progress.emplace(counts);
    const ksmt::detail::script::KeptOptions kept(solver.options());
    leave_what_remains(solver.options());
    const auto result = check();
    idle_since_ = std::clock();
    progress.reset();
    if (arguments_.stats) {
      std::clog << solver.statistics() << '\n';
      for (const ksmt::MethodStatistics& method : solver.statistics().methods) std::clog << method << '\n';
    }
    std::clog.flush();
    return result;
  }

  /// Whoever sets a limit waits for the whole program, so reading the script has had its part. A check keeps half of
  /// its timeout in any case.
  void leave_what_remains(ksmt::Options& limits) {
    const std::chrono::duration<double> reading(static_cast<double>(std::clock() - idle_since_) / CLOCKS_PER_SEC);
    if (limits.timeout) *limits.timeout -= std::min(reading, *limits.timeout / 2);
    if (arguments_.total_timeout) {
      const std::chrono::duration<double> left =
          *arguments_.total_timeout - (std::chrono::steady_clock::now() - start_);
      limits.timeout = std::min(limits.timeout.value_or(left), left);
    }
    if (limits.memory_limit) *limits.memory_limit -= std::min(*limits.memory_limit, builder_of(terms).bytes());
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::clock_t idle_since_ = std::clock();  // in processor time, which waiting for input does not take
  Arguments arguments_;
  Interruption interruption_;
};

}  // namespace

std::unique_ptr<ksmt::smtlib::Backend> make_solver(const Arguments& arguments) {
  return std::make_unique<ProgramSolver>(arguments);
}

}  // namespace cli
