// An observer that draws a run in two variables: draw_run [X-NAME Y-NAME] > run.svg
// The problem is to find a point between two curves. Each lemma cuts a polytope away from the wrong side of one.
#include <iomanip>
#include <iostream>
#include <ksmt/ksmt.hpp>
#include <sstream>

struct Point {
  double x, y;
};
using Polygon = std::vector<Point>;

constexpr Point low{0, -1.25};
constexpr Point high{10, 2.25};

/// The part of a convex polygon where `height` is at least 0.
Polygon clip(const Polygon& polygon, const auto& height) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point p = polygon[i];
    const Point q = polygon[(i + 1) % polygon.size()];
    if (height(p) >= 0) kept.push_back(p);
    if (height(p) * height(q) >= 0) continue;
    const double share = height(p) / (height(p) - height(q));
    kept.push_back({p.x + share * (q.x - p.x), p.y + share * (q.y - p.y)});
  }
  return kept;
}

/// A lemma speaks of x and of the variable that names a curve's term. That variable bounds y, so it shares y's axis.
struct Recorder {
  struct Cut {
    ksmt::Term curve;
    Point tried;
    Polygon excluded;
  };
  ksmt::Term x;
  std::vector<Cut> cuts;

  void on_lemma(const ksmt::Search& search, const ksmt::Clause& lemma) {
    Cut cut{{}, {}, {low, {high.x, low.y}, high, {low.x, high.y}}};
    for (const ksmt::Constraint& constraint : lemma) {
      Point slope{0, 0};
      for (const auto& [variable, coefficient] : constraint.expression.entries()) {
        const bool is_x = same(search.term(variable), x);
        if (!is_x) cut.curve = search.term(variable);
        (is_x ? slope.x : slope.y) = coefficient.to_double();
        (is_x ? cut.tried.x : cut.tried.y) = search.value(variable).to_double();
      }
      // What a clause excludes is where all of its constraints fail.
      const double failing_sign = holds(constraint.relation, 1) ? -1 : 1;
      const double offset = constraint.expression.constant().to_double();
      cut.excluded =
          clip(cut.excluded, [&](Point p) { return failing_sign * (slope.x * p.x + slope.y * p.y + offset); });
    }
    cuts.push_back(cut);
  }
};

struct Drawn : ksmt::DefaultPolicies {
  using VariableChoice = ksmt::variable::InputOrder;
  using ValueSelection = ksmt::value::SmallestDyadic;
  using Linearisation = ksmt::linearise::FirstOf<ksmt::linearise::Convex, ksmt::linearise::Interval>;
  using Observer = Recorder;
};

/// Writes shapes in the problem's coordinates.
class Svg {
 public:
  explicit Svg(std::ostream& out) : out_(out) {
    out_ << std::fixed << std::setprecision(1)
         << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 880 470' width='880' height='470' "
            "font-family='sans-serif' font-size='14'>\n<rect width='880' height='470' fill='white'/>\n";
  }

  void shape(const char* element, const Polygon& points, const std::string& style) {
    out_ << '<' << element << " points='";
    for (const Point p : points) out_ << pixel(p).x << ',' << pixel(p).y << ' ';
    out_ << "' " << style << "/>\n";
  }

  void dot(Point p, double radius, const std::string& fill) {
    out_ << "<circle cx='" << pixel(p).x << "' cy='" << pixel(p).y << "' r='" << radius << "' fill='" << fill
         << "' stroke='white'/>\n";
  }

  void text(Point p, const std::string& words, const std::string& style = "") {
    out_ << "<text x='" << pixel(p).x << "' y='" << pixel(p).y + 5 << "' " << style << '>';
    for (const char c : words) {
      if (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'') {
        out_ << "&#" << static_cast<int>(c) << ';';
      } else {
        out_ << (c >= 0 && c < ' ' ? ' ' : c);  // XML has no way to write most control characters
      }
    }
    out_ << "</text>\n";
  }

  void finish() { out_ << "</svg>\n"; }

 private:
  static Point pixel(Point p) {
    return {50 + 810 * (p.x - low.x) / (high.x - low.x), 390 - 375 * (p.y - low.y) / (high.y - low.y)};
  }

  std::ostream& out_;
};

void draw_axes(Svg& svg, ksmt::Term x, ksmt::Term y) {
  svg.shape("polygon", {low, {high.x, low.y}, high, {low.x, high.y}}, "fill='none' stroke='#57606a'");
  for (int i = 0; i < 10; i += 2) svg.text({i * 1.0, low.y - 0.15}, std::to_string(i), "text-anchor='middle'");
  for (int i = -1; i <= 2; ++i) svg.text({-0.12, i * 1.0}, std::to_string(i), "text-anchor='end'");
  svg.text({high.x, low.y - 0.15}, std::string(x.name()), "text-anchor='end' font-style='italic'");
  svg.text({-0.12, high.y - 0.03}, std::string(y.name()), "text-anchor='end' font-style='italic'");
}

int main(int argc, char** argv) {
  ksmt::Context ctx;
  const std::string x_name = argc == 3 ? argv[1] : "x";
  const std::string y_name = argc == 3 ? argv[2] : "y";
  const ksmt::Term x = ctx.real(x_name);
  const ksmt::Term y = ctx.real(y_name);
  const ksmt::Term roof = sin(x);
  const ksmt::Term ground = exp((6 - x) / 12);

  ksmt::Solver<Drawn> solver{ctx, Recorder{x, {}}};
  solver.add(0 <= x && x <= 10 && ground <= y && y <= roof);
  if (solver.check() != ksmt::Result::sat) return 1;
  const ksmt::Model model = solver.model();

  Polygon roof_line;
  Polygon ground_line;
  Polygon solutions;
  for (int i = 0; i <= 250; ++i) {
    const ksmt::Term at = ctx.constant(ksmt::Rational(i, 25));
    roof_line.push_back({i / 25.0, model[substitute(roof, x, at)].to_double()});
    ground_line.push_back({i / 25.0, model[substitute(ground, x, at)].to_double()});
    if (ground_line.back().y > roof_line.back().y) continue;
    solutions.insert(solutions.begin(), roof_line.back());
    solutions.push_back(ground_line.back());
  }

  const std::string blue = "#0969da";
  const std::string orange = "#d1570a";
  const std::string green = "#1a7f37";
  const auto tint = [](const std::string& colour) {
    return "fill='" + colour + "' fill-opacity='0.12' stroke='" + colour + "' stroke-opacity='0.45' stroke-width='0.7'";
  };
  const auto colour_of = [&](const Recorder::Cut& cut) { return same(cut.curve, roof) ? blue : orange; };
  const std::string solid_green = "fill='#4ac26b'";

  Svg svg(std::cout);
  const std::vector<Recorder::Cut>& cuts = solver.observer().cuts;
  for (const Recorder::Cut& cut : cuts) svg.shape("polygon", cut.excluded, tint(colour_of(cut)));
  svg.shape("polygon", solutions, solid_green);
  svg.shape("polyline", roof_line, "fill='none' stroke-width='2.2' stroke='" + blue + "'");
  svg.shape("polyline", ground_line, "fill='none' stroke-width='2.2' stroke='" + orange + "'");
  draw_axes(svg, x, y);
  for (const Recorder::Cut& cut : cuts) svg.dot(cut.tried, 4, colour_of(cut));
  svg.dot({model[x].to_double(), model[y].to_double()}, 5.5, "black");

  const double row = low.y - 0.5;
  const auto key = [&](double at, const std::string& style, const std::string& words) {
    svg.shape("polygon", {{at, row - 0.06}, {at + 0.25, row - 0.06}, {at + 0.25, row + 0.06}, {at, row + 0.06}}, style);
    svg.text({at + 0.35, row}, words);
  };
  key(0, tint(blue), "cut by " + y_name + " ≤ sin " + x_name);
  key(2.2, tint(orange), "cut by " + y_name + " ≥ exp((6 − " + x_name + ")/12)");
  key(5.4, solid_green, "solutions");
  svg.dot({7.1, row}, 4, blue);
  svg.dot({7.22, row}, 4, orange);
  svg.text({7.37, row}, "points tried");
  svg.dot({9, row}, 5.5, "black");
  svg.text({9.17, row}, "model");
  svg.finish();
}
