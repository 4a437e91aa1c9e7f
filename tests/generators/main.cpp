// Plays seeded cases, and prints each one that fails as a small script. docs/correctness.md describes the flags.
#include <cfenv>
#include <iostream>
#include <map>

#include "families.hpp"
#include "shrink.hpp"

namespace generators {
namespace {

struct Settings {
  std::string family;  // empty for all
  std::uint64_t cases = 150;
  std::uint64_t seed = 0;
  std::uint64_t work = 200'000;
  std::string show;  // an outcome, such as `timeout`, whose cases are printed too; or `all`
};

class Run {
 public:
  Run(Family family, Settings settings) : family_(family), settings_(std::move(settings)) {
    if (family == Family::gaps) settings_.work *= 10;  // each of these needs an irrational point, twice
    if (family >= Family::finite) settings_.work *= 5;
  }

  /// Prints one line of counts, and returns whether all was well.
  bool operator()() {
    for (std::uint64_t seed = settings_.seed; seed < settings_.seed + settings_.cases; ++seed) {
      play(seed, asks_peers(family_));
      if (scripts_.size() >= 200) consult_peers();
    }
    consult_peers();
    std::cout << name() << ": " << settings_.cases << " cases, " << faults_ << " faults";
    for (const auto& [outcome, count] : counts_) std::cout << ", " << count << ' ' << outcome;
    std::cout << '\n' << std::flush;
    return faults_ == 0 && counts_.contains("sat");
  }

 private:
  [[nodiscard]] std::string_view name() const { return family_names.at(static_cast<std::size_t>(family_)); }

  void play(std::uint64_t seed, bool defer_to_peers) {
    Case drawn(family_, seed, settings_.work);
    const Referee referee = [&](const std::vector<Formula>& formulas, bool strict, Result given) {
      if (!defer_to_peers) return drawn.expected(formulas, strict, given);
      scripts_.push_back(Case::script(formulas, strict));
      given_.emplace_back(seed, given);
      return Result::unknown;
    };
    if (settings_.show == "all") std::cout << drawn.session() << std::flush;
    try {
      Player player(drawn.session(), settings_.work, referee);
      const auto count = [&](const std::string& outcome) {
        ++counts_[outcome];
        if (outcome == settings_.show) std::cout << drawn.session() << std::flush;
      };
      for (const auto& [result, reason] : player.play())
        count(std::string(reason == Reason::none ? to_string(result) : to_string(reason)));
      std::for_each(player.verdicts().begin(), player.verdicts().end(), count);
    } catch (const Fault& fault) {
      report(drawn, fault.what());
    }
  }

  /// A smaller session must fail in a way whose message starts alike.
  void report(Case& drawn, std::string message) {
    const Referee referee = [&](const auto&... question) { return drawn.expected(question...); };
    const Session small = shrink(drawn.session(), [&](const Session& session) {
      try {
        Player(session, settings_.work, referee).play();
      } catch (const Fault& fault) {
        if (!std::string_view(fault.what()).starts_with(message.substr(0, 24))) return false;
        message = fault.what();
        return true;
      }
      return false;
    });
    ++faults_;
    std::cout << "; FAULT in " << name() << ": " << message << '\n' << small << '\n' << std::flush;
  }

  void consult_peers() {
    if (scripts_.empty()) return;
    for (const Peer& peer : peers) {
      const std::vector<Result> answers = ask(peer, scripts_);
      for (std::size_t i = 0; i < answers.size(); ++i) {
        if (answers[i] == given_[i].second) {
          ++counts_["confirmed by " + std::string(peer.name)];
        } else if (answers[i] != Result::unknown) {
          Case drawn(family_, given_[i].first, settings_.work);
          report(drawn, "wrong answer " + std::string(to_string(given_[i].second)));
        }
      }
    }
    scripts_.clear();
    given_.clear();
  }

  Family family_;
  Settings settings_;
  std::uint64_t faults_ = 0;
  std::map<std::string, std::uint64_t> counts_;
  std::vector<std::string> scripts_;                     // that wait for the peers
  std::vector<std::pair<std::uint64_t, Result>> given_;  // their seeds and our answers
};

Settings read(const std::vector<std::string>& words) {
  const std::map<std::string, int> roundings{
      {"nearest", FE_TONEAREST}, {"up", FE_UPWARD}, {"down", FE_DOWNWARD}, {"zero", FE_TOWARDZERO}};
  Settings settings;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    const std::string& value = words.at(i + 1);
    if (words[i] == "--family" && std::count(family_names.begin(), family_names.end(), value) > 0) {
      settings.family = value;
    } else if (words[i] == "--cases") {
      settings.cases = std::stoull(value);
    } else if (words[i] == "--seed") {
      settings.seed = std::stoull(value);
    } else if (words[i] == "--work") {
      settings.work = std::stoull(value);
    } else if (words[i] == "--show") {
      settings.show = value;
    } else if (words[i] != "--rounding" || std::fesetround(roundings.at(value)) != 0) {
      throw std::invalid_argument(words[i]);
    }
  }
  return settings;
}

int run(const std::vector<std::string>& words) {
  Settings settings;
  try {
    settings = read(words);
  } catch (const std::logic_error&) {
    std::cerr << "usage: generate [--family planted|peers|variants|calls|boxed|gaps|finite|theories] [--cases N]\n"
                 "                [--seed N] [--work N] [--rounding nearest|up|down|zero] [--show OUTCOME|all]\n";
    return 2;
  }
#ifdef __GLIBC__
  feenableexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO);  // as numerical hosts do
#endif
  bool well = true;
  for (std::size_t i = 0; i < family_names.size(); ++i) {
    if (!settings.family.empty() && settings.family != family_names.at(i)) continue;
    well = Run(static_cast<Family>(i), settings)() && well;
  }
  return well ? 0 : 1;
}

}  // namespace
}  // namespace generators

int main(int argc, char** argv) { return generators::run({argv + 1, argv + argc}); }
