// What each shipped policy is worth: solves SMT-LIB files with one policy at a time swapped in or out.
//   policies WORK FILE...    where WORK, in millions of units, is the limit for each file
#include <ksmt/ksmt.hpp>
#include <ksmt/smtlib/parse.hpp>

#include <fstream>
#include <iostream>

namespace {

using namespace ksmt;

/// The change under test. Policies read it at run time, so that one instantiation of the solver serves all rows.
std::string_view change;

template <class Scheme>
struct Removable : linearise::AllOf<Scheme> {
  using Base = linearise::AllOf<Scheme>;
  bool on = !change.starts_with("without") || !detail::name_of<Scheme>().ends_with(change.substr(8));

  Lemmas operator()(const Violation& conflict) { return on ? Base::operator()(conflict) : Lemmas(); }
  Lemmas propagate(const Search& search) { return on ? Base::propagate(search) : Lemmas(); }
  std::vector<Formula> facts(const Search& search, const Unit& unit) {
    return on ? Base::facts(search, unit) : std::vector<Formula>();
  }
};

struct Local {
  Lemmas operator()(const Violation& conflict) const {
    using namespace linearise;
    const Violation reusing = conflict.reusing_borders();
    if (change == "`TangentSpace` for `Local`") return FirstOf<TangentSpace, linearise::Interval, HalfLine>()(reusing);
    if (change == "`Interval` for `Local`") return FirstOf<linearise::Interval, HalfLine>()(reusing);
    if (change == "`HalfLine` for `Local`") return HalfLine()(conflict);
    if (change == "`Point` for `Local`") return linearise::Point()(conflict);
    if (change == "without ReuseBorders") {
      return FirstOf<Monomials, Quotient, Convex, TangentSpace, Piecewise, linearise::Interval, HalfLine>()(conflict);
    }
    return linearise::Local()(conflict);
  }
};

struct Variables {
  variable::BooleansFirst booleans_first;
  variable::Activity activity;

  Variable operator()(const Search& search) {
    if (change.starts_with("`InputOrder`")) return variable::InputOrder()(search);
    return change.starts_with("`Activity`") ? activity(search) : booleans_first(search);
  }
  void on_release(const Search& search, std::span<const Variable> variables) {
    booleans_first.on_release(search, variables);
    activity.on_release(search, variables);
  }
  void on_conflict(const Search& search, std::span<const Variable> involved) {
    booleans_first.on_conflict(search, involved);
    activity.on_conflict(search, involved);
  }
};

struct Values {
  value::Cached<> cached;
  bool takes_witness = true;

  Rational operator()(const Choice& choice) {
    if (change.ends_with("`SmallestDyadic`")) return value::SmallestDyadic()(choice);
    if (change.ends_with("`ContinuedFraction`")) return value::ContinuedFraction()(choice);
    if (change.ends_with("`Natural`")) return value::Natural<>()(choice);
    return change.ends_with("`Cached`") ? cached(choice) : value::Guided<>()(choice);
  }
};

struct Resolvents {
  bool uses_simplex = !change.ends_with("no simplex");
  std::size_t operator()(const Clash& clash) const {
    return change.find("`Earliest`") != std::string_view::npos ? resolve::Earliest()(clash)
                                                               : resolve::Tightest()(clash);
  }
};

struct Restarts : restart::Luby {
  bool operator()(const Search& search) { return change != "`restart::Never`" && Luby::operator()(search); }
};

/// A limit on work, unlike one on time, gives the same table on every machine.
struct WorkLimit {
  std::uint64_t most;

  void on_backjump(const Search& search) const {
    if (search.work() > most) throw LimitError("the work is spent");
  }
  void on_assign(const Search& search, Variable /*assigned*/) const { on_backjump(search); }
};

struct Swappable : DefaultPolicies {
  template <class Scheme>
  using Or = Removable<Scheme>;
  using VariableChoice = Variables;
  using ValueSelection = Values;
  using Resolution = Resolvents;
  using Restart = Restarts;
  using Observer = WorkLimit;
  using Linearisation = linearise::AllOf<
      Or<linearise::Ranges>, Or<linearise::Identities>, Or<linearise::Bounds>,
      linearise::FirstOf<
          Or<linearise::CloseSquares>,
          linearise::AllOf<Local,
                           linearise::IfPersistent<linearise::AllOf<Or<linearise::Order>, Or<linearise::Integers>>>,
                           Or<linearise::Periodic>>>>;
};

/// Prints a row: the files solved, and the geometric mean of the work, where a file left open counts with the limit.
void measure(std::uint64_t most_work, std::span<char*> files) {
  int solved = 0;
  double log_work = 0;
  for (const char* file : files) {
    Context ctx;
    std::ifstream in(file);
    const smtlib::Script script = smtlib::parse(ctx, in);
    Solver<Swappable> solver{ctx, WorkLimit{most_work}};
    solver.options().timeout = std::chrono::microseconds(most_work / 10);  // for a step that never ends
    if (change.starts_with("without the method ")) solver.options().schedule[change.substr(19)].ratio = 0;
    solver.options().strict_domains = script.strict_domains;
    solver.add(ctx.all_of(script.assertions));
    const bool done = solver.check(script.assumptions) != Result::unknown && solver.statistics().work <= most_work;
    solved += done ? 1 : 0;
    log_work += std::log(static_cast<double>(done ? solver.statistics().work + 1 : most_work));
  }
  std::cout << "| " << change << " | " << solved << " | " << std::lround(std::exp(log_work / std::ssize(files)) / 1000)
            << " |\n"
            << std::flush;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: policies WORK FILE...\n";
    return 2;
  }
  std::cout << "| Change | Solved of " << argc - 2 << " | Mean work, thousands |\n|---|---|---|\n";
  for (const std::string_view row : {"none",
                                     "without the method descent",
                                     "without the method boxes",
                                     "without the method coverings",
                                     "without the method chain",
                                     "without the method small-factors",
                                     "without the method products",
                                     "without the method symmetry",
                                     "without the method coordinates",
                                     "without the method lattice",
                                     "without the method enumeration",
                                     "without the method sampling",
                                     "without CloseSquares",
                                     "without Order",
                                     "without Integers",
                                     "without Periodic",
                                     "without Bounds",
                                     "without Identities",
                                     "without Ranges",
                                     "without ReuseBorders",
                                     "`TangentSpace` for `Local`",
                                     "`Interval` for `Local`",
                                     "`HalfLine` for `Local`",
                                     "`Point` for `Local`",
                                     "`restart::Never`",
                                     "`InputOrder`",
                                     "`Activity`",
                                     "`Activity`, `SmallestDyadic`",
                                     "`Activity`, `ContinuedFraction`",
                                     "`Activity`, `Cached`",
                                     "`Activity`, `Natural`",
                                     "`Activity`, `Tightest`, no simplex",
                                     "`Activity`, `Earliest`, no simplex"}) {
    change = row;
    measure(std::stoul(argv[1]) * 1'000'000, std::span(argv + 2, argv + argc));
  }
}
