#include "espalier/io/xcsp/xcsp.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/files/input_limits.h"
#include "espalier/io/xcsp/document.h"
#include "espalier/io/xcsp/relations.h"
#include "espalier/io/xcsp/rules.h"
#include "espalier/io/xcsp/terms.h"
#include "espalier/io/xcsp/variables.h"

namespace espalier::internal {
namespace xcsp {
namespace {

// The constraint that a group or a slide repeats.
struct Template {
  Element constraint;
  std::size_t numbered = 0;  // one more than the highest i of any %i
  int ellipses = 0;          // how often it has %...
};

// One list of a slide.
struct Track {
  TermsWithSorts items;
  std::size_t collect;
  std::size_t offset;
};

void CountParameters(std::string_view text, Template& pattern) {
  for (auto at = text.find('%'); at != std::string_view::npos; at = text.find('%', at + 1)) {
    Scanner scanner(text.substr(at + 1));
    if (scanner.Take("...")) ++pattern.ellipses;
    if (const Value number = scanner.TakeInteger().value_or(-1); number >= 0) {
      pattern.numbered = std::max(pattern.numbered, static_cast<std::size_t>(number) + 1);
    }
  }
}

class InstanceReader {
 public:
  InstanceReader(const Document& document, Model& model)
      : document_(document),
        model_(model),
        variables_(document, model),
        terms_(document, variables_, model, arguments_),
        relations_(terms_, model),
        rules_(terms_, model) {}

  absl::Status Read() {
    const Element instance = document_.instance();
    for (const Element variable : instance.child("variables").children()) {
      ESPALIER_RETURN_IF_ERROR(variables_.Declare(variable));
    }
    ESPALIER_RETURN_IF_ERROR(PostBlock(instance.child("constraints")));
    for (const Element objective : instance.child("objectives").children()) {
      if (model_.objective()) return document_.Unsupported(objective, "more than one objective");
      ESPALIER_RETURN_IF_ERROR(rules_.SetObjective(objective));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status PostBlock(Element block) {
    for (const Element child : block.children()) {
      const std::string_view name = NameOf(child);
      ESPALIER_RETURN_IF_ERROR(name == "block"   ? PostBlock(child)
                               : name == "group" ? PostGroup(child)
                               : name == "slide" ? PostSlide(child)
                                                 : PostConstraint(child));
    }
    return absl::OkStatus();
  }

  absl::Status PostConstraint(Element element) {
    const std::string_view name = NameOf(element);
    if (name == "extension") return relations_.PostExtension(element);
    if (name == "regular" || name == "mdd") return relations_.PostAutomaton(element);
    if (name == "instantiation") return relations_.PostInstantiation(element);
    if (name == "intension") return rules_.PostIntension(element);
    if (name == "sum") return rules_.PostSum(element);
    if (name == "count") return rules_.PostCount(element);
    if (name == "cardinality") return rules_.PostCardinality(element);
    if (name == "element") return rules_.PostElement(element);
    if (name == "minimum" || name == "maximum") return rules_.PostExtremum(element);
    if (name == "ordered") return rules_.PostOrdered(element);
    if (name == "lex") return rules_.PostLex(element);
    if (name == "allDifferent") return rules_.PostAllDifferent(element);
    return document_.Unsupported(element, TagOf(element) + " in " + TagOf(element.parent()));
  }

  absl::StatusOr<Template> FindTemplate(Element parent) const {
    Template pattern;
    for (const Element child : parent.children()) {
      if (NameOf(child) == "args" || NameOf(child) == "list") continue;
      if (pattern.constraint) return document_.Error(child, TagOf(parent) + " has two constraints");
      pattern.constraint = child;
    }
    if (!pattern.constraint) return document_.Error(parent, TagOf(parent) + " has no constraint");
    CountParameters(document_.Text(pattern.constraint), pattern);
    for (const Element part : document_.Original(pattern.constraint).children()) {
      CountParameters(document_.Text(part), pattern);
    }
    if (pattern.ellipses > 1) return document_.Unsupported(parent, "more than one '%...'");
    return pattern;
  }

  absl::Status Instantiate(const Template& pattern, Element place, TermsWithSorts arguments) {
    const std::size_t count = arguments.size();
    if (count < pattern.numbered || (count > pattern.numbered && pattern.ellipses == 0)) {
      return document_.Error(place, absl::StrCat(TagOf(pattern.constraint), " takes ",
                                                 pattern.numbered, " arguments, not ", count));
    }
    arguments_ = {std::move(arguments), pattern.numbered};
    absl::Status status = PostConstraint(pattern.constraint);
    arguments_ = {};
    return status;
  }

  absl::Status PostGroup(Element group) {
    ESPALIER_ASSIGN_OR_RETURN(const Template pattern, FindTemplate(group));
    for (const Element args : group.children("args")) {
      ESPALIER_ASSIGN_OR_RETURN(TermsWithSorts arguments, terms_.MixedList(args));
      ESPALIER_RETURN_IF_ERROR(Instantiate(pattern, args, std::move(arguments)));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Track>> ReadTracks(Element slide, const Template& pattern) const {
    ESPALIER_ASSIGN_OR_RETURN(const Element first, document_.Require(slide, "list"));
    // A single list gives the template all of its arguments.
    const Value usual = first.next_sibling("list") ? 1 : static_cast<Value>(pattern.numbered);
    std::vector<Track> tracks;
    for (const Element list : slide.children("list")) {
      ESPALIER_ASSIGN_OR_RETURN(TermsWithSorts items, terms_.MixedList(list));
      ESPALIER_ASSIGN_OR_RETURN(const Value collect, document_.Integer(list, "collect", usual));
      ESPALIER_ASSIGN_OR_RETURN(const Value offset, document_.Integer(list, "offset", 1));
      if (items.size() == 0 || std::min(collect, offset) < 1 ||
          static_cast<std::size_t>(std::max(collect, offset)) > kMaxVariables) {
        return document_.Error(list, "a slide needs items, and a positive 'collect' and 'offset'");
      }
      tracks.push_back(
          {std::move(items), static_cast<std::size_t>(collect), static_cast<std::size_t>(offset)});
    }
    return tracks;
  }

  // The first list says how many steps there are.
  absl::Status PostSlide(Element slide) {
    ESPALIER_ASSIGN_OR_RETURN(const Template pattern, FindTemplate(slide));
    ESPALIER_ASSIGN_OR_RETURN(const std::vector<Track> tracks, ReadTracks(slide, pattern));
    ESPALIER_ASSIGN_OR_RETURN(const bool circular, document_.Flag(slide, "circular"));
    const Track& lead = tracks[0];
    const std::size_t needed = circular ? 1 : lead.collect;
    for (std::size_t step = 0; step * lead.offset + needed <= lead.items.size(); ++step) {
      TermsWithSorts arguments;
      for (const auto& [items, collect, offset] : tracks) {
        if (!circular && step * offset + collect > items.size()) {
          return document_.Error(slide, "a list of <slide> ends before the first one does");
        }
        for (std::size_t i = 0; i < collect; ++i) {
          arguments.Add(items, (step * offset + i) % items.size());
        }
        ESPALIER_RETURN_IF_ERROR(document_.watchdog().Check(collect));
      }
      ESPALIER_RETURN_IF_ERROR(Instantiate(pattern, slide, std::move(arguments)));
    }
    return absl::OkStatus();
  }

  const Document& document_;
  Model& model_;
  Arguments arguments_;
  Variables variables_;
  TermReader terms_;
  RelationReader relations_;
  RuleReader rules_;
};

}  // namespace
}  // namespace xcsp

absl::Status ReadXcsp(const Source& source, Model& model) {
  xcsp::Document document(source);
  ESPALIER_RETURN_IF_ERROR(document.Load());
  return xcsp::InstanceReader(document, model).Read();
}

}  // namespace espalier::internal
