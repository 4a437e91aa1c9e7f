#include "test.hpp"

#include <map>

using namespace ksmt;

TEST_CASE("a map of terms agrees with std::map under random insertions and removals") {
  Context ctx;
  Context other;
  std::vector<Term> keys;
  for (int i = 0; i < 150; ++i) keys.insert(keys.end(), {ctx.constant(i), other.constant(i)});  // equal ids
  detail::TermMap<std::string> ours;
  std::map<Term, std::string, Less> known;
  detail::Random random(1);
  for (int step = 0; step < 5000; ++step) {
    const Term key = keys[random.below(keys.size())];
    if (known.contains(key) && random.below(3) > 0) {
      REQUIRE(ours.extract(key) == known.extract(key).mapped());
    } else {
      const std::string value(20, static_cast<char>('a' + step % 26));
      REQUIRE(ours.emplace(key, value) == known.emplace(key, value).first->second);
    }
    REQUIRE(ours.size() == known.size());
  }
  const detail::TermMap<std::string> copy = ours;
  ours.erase_if([](Expression key, const std::string& /*value*/) { return key.id() % 2 == 0; });
  for (const Term key : keys) {
    CHECK(copy.contains(key) == known.contains(key));
    CHECK(ours.contains(key) == (known.contains(key) && key.id() % 2 == 1));
    if (ours.contains(key)) CHECK(ours.at(key) == known.at(key));
  }
}

TEST_CASE("the values of a map of terms stay in place while it grows") {
  Context ctx;
  detail::TermMap<int> map;
  const int* first = &map.emplace(ctx.constant(0), 7);
  for (int i = 1; i < 1000; ++i) map[ctx.constant(i)] = i;
  CHECK(map.find(ctx.constant(0)) == first);
  CHECK(map.find(ctx.constant(1000)) == nullptr);
  CHECK_THROWS_AS(map.at(ctx.constant(1000)), Error);
}
