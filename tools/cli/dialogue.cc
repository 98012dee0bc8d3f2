#include "espalier/tools/cli/dialogue.h"

#include <utility>

#include "absl/container/flat_hash_set.h"

#include "espalier/io/text/scanner.h"
#include "espalier/tools/cli/choice.h"

namespace espalier::cli {
namespace {

using Topic = Reply::Topic;

constexpr std::pair<std::string_view, Topic> kPlainRequests[] = {
    {"", Topic::kOpen},           {"open", Topic::kOpen},       {"count", Topic::kCount},
    {"domains", Topic::kDomains}, {"choices", Topic::kChoices}, {"help", Topic::kHelp},
    {"?", Topic::kHelp},          {"quit", Topic::kQuit},       {"exit", Topic::kQuit}};

Reply ErrorReply(const absl::Status& status) {
  return {Topic::kError, std::string{status.message()}};
}

Reply AnswerWhy(Configuration& configuration, std::string_view text) {
  const absl::StatusOr<Choice> choice = ParseChoice(configuration.model(), text);
  if (!choice.ok()) return ErrorReply(choice.status());
  Reply reply = {Topic::kWhy, std::string(text)};
  if (const auto because = configuration.Why(*choice)) reply.because = LabelsOf(*because);
  return reply;
}

Reply AnswerRetract(Configuration& configuration, std::string_view name) {
  const absl::StatusOr<Var> var = ParseVariable(configuration.model(), name);
  if (!var.ok()) return ErrorReply(var.status());
  if (configuration.Retract(*var)) return {Topic::kChanged};
  return {Topic::kError, "there is no choice on " + std::string(name) + " to retract"};
}

Reply AnswerChoice(Configuration& configuration, const Choice& choice, const std::string& text) {
  if (configuration.Choose(choice, text)) return {Topic::kChanged};
  const std::vector<LabeledChoice> none;
  return {Topic::kConflict, text, LabelsOf(configuration.Why(choice).value_or(none)),
          LabelsOf(configuration.GiveUpFor(choice).value_or(none))};
}

}  // namespace

Reply Answer(Configuration& configuration, std::string_view line) {
  line = internal::Trim(line);
  for (const auto& [word, topic] : kPlainRequests) {
    if (line == word) return {topic};
  }
  if (line == "undo") {
    return configuration.Undo() ? Reply{Topic::kChanged} : Reply{Topic::kError, "nothing to undo"};
  }
  const std::string_view verb = line.substr(0, line.find_first_of(" \t"));
  const std::string_view object = internal::Trim(line.substr(verb.size()));
  std::optional<Reply> request;
  if (verb == "why") request = AnswerWhy(configuration, object);
  if (verb == "retract") request = AnswerRetract(configuration, object);
  if (request && request->topic != Topic::kError) return *std::move(request);
  // A variable's name may start with one of those words too.
  const absl::StatusOr<Choice> choice = ParseChoice(configuration.model(), line);
  if (!choice.ok()) return request.value_or(ErrorReply(choice.status()));
  return AnswerChoice(configuration, *choice, std::string(line));
}

std::vector<std::string> LabelsOf(const std::vector<LabeledChoice>& choices) {
  std::vector<std::string> labels;
  absl::flat_hash_set<std::string> seen;
  for (const LabeledChoice& made : choices) {
    if (seen.insert(made.label).second) labels.push_back(made.label);
  }
  return labels;
}

}  // namespace espalier::cli
