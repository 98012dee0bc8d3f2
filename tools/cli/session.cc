#include "espalier/tools/cli/session.h"

#include <unistd.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/str_split.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/compile.h"
#include "espalier/io/read.h"
#include "espalier/tools/buddy/buddy.h"
#include "espalier/tools/cli/choice.h"
#include "espalier/tools/cli/console.h"

namespace espalier::cli {
namespace {

// Larger limits are as good as none, and would overflow.
constexpr double kMostSeconds = 1e9;
constexpr std::uint64_t kMostMegabytes = std::uint64_t{1} << 40;

constexpr std::pair<std::string_view, Order> kOrders[] = {
    {"auto", Order::kAuto}, {"input", Order::kInput},     {"force", Order::kForce},
    {"sift", Order::kSift}, {"minfill", Order::kMinFill}, {"min-fill", Order::kMinFill}};

absl::Status ParseOrder(const Model& model, const std::string& text, DiagramOptions& options) {
  for (const auto& [name, order] : kOrders) {
    if (name != text) continue;
    options.order = order;
    return absl::OkStatus();
  }
  std::vector<bool> listed(model.variables().size());
  const std::vector<std::string> names = absl::StrSplit(text, ',', absl::SkipWhitespace());
  for (const std::string& name : names) {
    const absl::StatusOr<Var> var = ParseVariable(model, name);
    if (!var.ok()) {
      return absl::InvalidArgumentError(
          "--order takes auto, input, force, sift, minfill or a list of variables; " +
          std::string{var.status().message()});
    }
    if (listed[var->index]) return absl::InvalidArgumentError("--order lists " + name + " twice");
    listed[var->index] = true;
    options.first.push_back(*var);
  }
  return absl::OkStatus();
}

// Measuring walks the diagrams, so it is left out where nobody would see it.
bool ShowsSize(const Arguments& arguments) {
  return arguments.format == Format::kJson || arguments.stats;
}

// The kind that holds the most edges.
Kind MainKind(const Solver& solver) {
  std::map<Kind, std::uint64_t> edges;
  Kind most = Kind::kRomdd;
  for (int index = 0; index < solver.diagram_count(); ++index) {
    const Diagram& diagram = solver.diagram(index).diagram;
    edges[diagram.kind()] += diagram.size().edges + 1;
    if (edges[diagram.kind()] > edges[most]) most = diagram.kind();
  }
  return most;
}

}  // namespace

Session::Session(Arguments given) : arguments(std::move(given)) {
  if (arguments.time_limit_seconds) {
    const std::chrono::duration<double> time(std::min(*arguments.time_limit_seconds, kMostSeconds));
    limits.deadline = std::chrono::steady_clock::now() +
                      std::chrono::duration_cast<std::chrono::steady_clock::duration>(time);
  }
  if (arguments.memory_limit_mb) {
    limits.memory_bytes = std::min(*arguments.memory_limit_mb, kMostMegabytes) << 20;
  }
  limits.interrupt = &CatchSignals();
  limits.on_note = PrintNote;
  if (isatty(STDERR_FILENO) != 0) limits.on_progress = ShowProgress;
  report.format = arguments.format;
  report.kind = arguments.kind.value_or(Kind::kRomdd);
}

absl::Status Session::Read() {
  const Stopwatch stopwatch(report.seconds.read);
  ESPALIER_ASSIGN_OR_RETURN(model,
                            ReadModel(arguments.files, {.header = !arguments.no_header}, limits));
  for (const std::string& text : arguments.choices) {
    absl::StatusOr<Choice> choice = ParseChoice(model, text);
    if (!choice.ok()) {
      return absl::InvalidArgumentError(arguments.files.front() + ": choice " + text + ": " +
                                        std::string{choice.status().message()});
    }
    choices.push_back(*std::move(choice));
  }
  options.diagrams.kind = arguments.kind;
  if (arguments.route == "direct") options.diagrams.route = Route::kDirect;
  if (arguments.route == "topdown") options.diagrams.route = Route::kTopDown;
#ifndef ESPALIER_WITH_BUDDY
  if (arguments.route == "buddy") return absl::UnimplementedError("this build has no BuDDy route");
#endif
  options.reduce = arguments.reduce;
  options.merge_edges = arguments.merge_edges;
  return ParseOrder(model, arguments.order, options.diagrams);
}

absl::StatusOr<Model> Session::CompileModel() {
  const Stopwatch stopwatch(report.seconds.compile);
#ifdef ESPALIER_WITH_BUDDY
  const auto compile = arguments.route == "buddy" ? CompileWithBuddy : Compile;
#else
  const auto compile = Compile;
#endif
  absl::StatusOr<Model> compiled = compile(model, options.diagrams, limits);
  // A kind that cannot hold the model is a refusal. If none can, a limit has stopped the work.
  if (absl::IsOutOfRange(compiled.status()) &&
      arguments.kind.value_or(Kind::kCase) == Kind::kCase) {
    return absl::ResourceExhaustedError(compiled.status().message());
  }
  return compiled;
}

absl::StatusOr<Configuration> Session::CreateConfiguration() {
  ESPALIER_ASSIGN_OR_RETURN(Model compiled, CompileModel());
  const Stopwatch stopwatch(report.seconds.compile);
  return Configuration::Create(std::move(compiled), arguments.reduce, limits);
}

void Session::Describe(Configuration& configuration) {
  report.kind = configuration.diagram().kind();
  if (ShowsSize(arguments)) report.size = configuration.LiveSize();
  report.counters.clear();
  report.AddCounters(configuration.statistics());
}

absl::Status Session::ReadCostsFile() {
  const Stopwatch stopwatch(report.seconds.read);
  return arguments.costs.empty() ? absl::OkStatus() : ReadCosts(arguments.costs, model, limits);
}

absl::StatusOr<std::optional<Configuration>> Session::Configure() {
  ESPALIER_ASSIGN_OR_RETURN(Configuration configuration, CreateConfiguration());
  const Stopwatch stopwatch(report.seconds.search);
  bool satisfiable = configuration.satisfiable();
  for (const Choice& choice : choices) satisfiable = satisfiable && configuration.Choose(choice);
  Describe(configuration);
  report.verdict = satisfiable ? Verdict::kSat : Verdict::kUnsat;
  if (satisfiable) return std::optional(std::move(configuration));
  report.size = {};
  return std::nullopt;
}

absl::StatusOr<Solver> Session::CreateSolver() {
  const Stopwatch stopwatch(report.seconds.compile);
  ESPALIER_ASSIGN_OR_RETURN(Solver solver, Solver::Create(model, options, limits));
  for (const Choice& choice : choices) solver.Restrict(choice.var, choice.values);
  report.kind = arguments.kind.value_or(MainKind(solver));
  if (ShowsSize(arguments)) report.size = solver.LiveSize();
  return solver;
}

}  // namespace espalier::cli
