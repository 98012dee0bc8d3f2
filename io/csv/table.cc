#include "espalier/io/csv/table.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/csv/layout.h"
#include "espalier/io/csv/records.h"
#include "espalier/io/text/declarations.h"
#include "espalier/io/text/suggest.h"

namespace espalier::internal {
namespace {

struct Column {
  std::string name;
  std::optional<Var> known = {};  // from before this table
  bool symbolic = false;
  // From the first pass.
  std::size_t numbers = 0;
  const char* first_empty = nullptr;
  const char* first_name = nullptr;
  std::string that_name = {};
  // From the second pass.
  absl::flat_hash_set<Value> values = {};
  std::vector<Interval> ranges = {};

  bool has_cells() const { return numbers > 0 || first_name != nullptr; }
};

// The first pass finds each column's type, so that the second can store the cells for good.
class TableReader {
 public:
  TableReader(const Source& source, const CsvLayout& layout, const TableOptions& options,
              Model& model)
      : source_(source),
        dialect_(layout.dialect),
        start_(layout.table.data()),
        body_(layout.table),
        options_(options),
        model_(model) {}

  absl::Status Read() {
    ESPALIER_RETURN_IF_ERROR(ReadHeader());
    ESPALIER_RETURN_IF_ERROR(ForEachRecord([this](const Records& row) { return Survey(row); }));
    ESPALIER_RETURN_IF_ERROR(ChooseColumns());
    ESPALIER_RETURN_IF_ERROR(source_.watchdog().Reserve(row_count_ * kept_.size() * 4));
    Table table(static_cast<int>(kept_.size()), options_.rows);
    ESPALIER_RETURN_IF_ERROR(ForEachRecord([&](const Records& row) { return Store(row, table); }));
    std::vector<Var> scope;
    for (const std::size_t index : kept_) {
      const absl::StatusOr<Var> var = Declare(columns_[index]);
      if (!var.ok()) return source_.Locate(start_, var.status());
      scope.push_back(*var);
    }
    return source_.Locate(start_, model_.Post(std::move(scope), std::move(table)));
  }

 private:
  template <typename Visit>
  absl::Status ForEachRecord(Visit visit) {
    Records records(body_, dialect_);
    while (records.Next()) {
      if (absl::Status status = visit(records); !status.ok()) {
        return source_.Locate(records.at(), status);
      }
      if (source_.watchdog().Expired(records.cells().size())) return source_.watchdog().status();
    }
    return source_.Locate(records.at(), records.status());
  }

  absl::Status ReadHeader() {
    Records records(body_, dialect_);
    if (!records.Next()) {
      ESPALIER_RETURN_IF_ERROR(source_.Locate(records.at(), records.status()));
      return source_.Error(start_, "the table is empty");
    }
    start_ = records.at();
    ESPALIER_RETURN_IF_ERROR(
        source_.Locate(start_, Declarations(model_).CheckRoom(records.cells().size())));
    ESPALIER_RETURN_IF_ERROR(source_.watchdog().Reserve(records.cells().size() * sizeof(Column)));
    for (const std::string_view cell : records.cells()) {
      columns_.push_back({std::string(options_.header ? cell : "")});
      if (!cell.empty()) needed_width_ = columns_.size();
    }
    if (options_.header) body_ = records.rest();
    return absl::OkStatus();
  }

  absl::Status Survey(const Records& row) {
    const std::vector<std::string_view>& cells = row.cells();
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    const std::size_t width = std::min(cells.size(), columns_.size());
    if (width < needed_width_ || std::any_of(cells.begin() + width, cells.end(), filled)) {
      return absl::InvalidArgumentError(
          absl::StrCat("this row has ", cells.size(), " cells, but the ",
                       options_.header ? "header" : "first row", " on line ", source_.Line(start_),
                       " has ", columns_.size()));
    }
    ++row_count_;
    last_row_ = row.at();
    for (std::size_t i = 0; i < width; ++i) {
      Column& column = columns_[i];
      if (cells[i].empty()) {
        if (column.first_empty == nullptr) column.first_empty = row.at();
      } else if (cells[i] == "*" || ParsePlainInterval(cells[i])) {
        ++column.numbers;
      } else if (column.first_name == nullptr) {
        column.first_name = row.at();
        column.that_name = cells[i];
      }
    }
    return absl::OkStatus();
  }

  absl::Status ChooseColumns() {
    absl::flat_hash_map<std::string, bool> symbolic;  // by name, which two columns may share
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      Column& column = columns_[i];
      if (column.name.empty() && !column.has_cells()) continue;
      if (!options_.header) column.name = absl::StrCat("c", kept_.size() + 1);
      if (column.name.empty()) {
        return source_.Error(start_, absl::StrCat("column ", i + 1,
                                                  " has cells but no name; name "
                                                  "it, or remove what stands above the header"));
      }
      kept_.push_back(i);
      column.known = FindByName(model_, column.name);
      if (!column.known && options_.rows == Table::Rows::kForbidden) {
        return source_.Locate(start_, UnknownVariable(model_, column.name));
      }
      if (symbolic.contains(column.name)) {
        Note(start_, "two columns are named " + Quote(column.name) + ", so they have to be equal");
      }
      symbolic[column.name] |= column.first_name != nullptr || column.first_empty != nullptr ||
                               column.numbers < row_count_;
    }
    for (const std::size_t index : kept_) {
      Column& column = columns_[index];
      column.symbolic =
          column.known ? model_.variable(*column.known).symbolic : symbolic[column.name];
      Remark(column);
    }
    RemarkOnLastRow();
    return absl::OkStatus();
  }

  // Points out what is probably not meant.
  void Remark(const Column& column) {
    const std::string name = Quote(column.name);
    if (column.first_empty != nullptr) {
      Note(column.first_empty, "an empty cell of " + name + " is a value of its own, not '*'");
    }
    if (column.first_name != nullptr && !options_.of_rules && column.known && !column.symbolic) {
      Note(column.first_name, name + " is a number elsewhere, so a row with a name such as " +
                                  Quote(column.that_name) + " cannot match");
    } else if (column.first_name != nullptr && !column.known && 2 * column.numbers > row_count_) {
      Note(column.first_name,
           Quote(column.that_name) + " is no integer, so all values of " + name + " are names");
    }
    constexpr std::size_t kShortestMisspelling = 4;
    constexpr std::size_t kMostComparisons = 1'000'000;
    if (!column.known && column.name.size() >= kShortestMisspelling &&
        std::none_of(column.name.begin(), column.name.end(), IsDigit) &&
        kept_.size() * model_.variables().size() <= kMostComparisons) {
      const std::string hint = DidYouMean(column.name, VariableNames(model_));
      if (!hint.empty()) Note(start_, name + " is a new variable" + hint);
    }
  }

  void RemarkOnLastRow() {
    if (row_count_ == 0) return Note(start_, "the table has a header and no rows");
    Records last(body_.substr(last_row_ - body_.data()), dialect_);
    if (last.Next() && IsOneOf(last.cells()[0], "Total TOTAL Totals Sum SUM")) {
      Note(last_row_, "this looks like a row of totals, but is read as any other row");
    }
  }

  void Note(const char* at, const std::string& note) {
    constexpr int kMostNotes = 10;
    if (++note_count_ <= kMostNotes) source_.Note(at, note);
  }

  absl::Status Store(const Records& row, Table& table) {
    for (const std::size_t index : kept_) {
      Column& column = columns_[index];
      const std::string_view cell = index < row.cells().size() ? row.cells()[index] : "";
      const bool strict = options_.of_rules && column.known;
      if (cell == "*") {
        table.Add(star_);
      } else if (column.symbolic && column.known && column.numbers == row_count_ &&
                 cell.find("..") != std::string_view::npos) {
        return absl::InvalidArgumentError(Quote(column.name) + " has named values elsewhere, so " +
                                          Quote(cell) + " is no range of them");
      } else if (column.symbolic) {
        const Value symbol = model_.Symbol(cell);
        if (column.values.insert(symbol).second && strict &&
            !model_.variable(*column.known).domain.Contains(symbol)) {
          return UnknownValue(model_, *column.known, cell);
        }
        table.Add(symbol);
      } else if (const std::optional<Interval> range = ParsePlainInterval(cell); !range) {
        if (strict) return UnknownValue(model_, *column.known, cell);
        table.Add(Domain());
      } else if (range->lo == range->hi) {
        column.values.insert(range->lo);
        table.Add(range->lo);
      } else if (range->lo < range->hi) {
        column.ranges.push_back(*range);
        table.Add(Domain::Range(range->lo, range->hi));
      } else {
        return absl::InvalidArgumentError("the range " + Quote(cell) + " descends");
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Var> Declare(Column& column) {
    ESPALIER_RETURN_IF_ERROR(source_.watchdog().Check(8 + column.values.size()));
    const std::optional<Var> earlier = FindByName(model_, column.name);
    const bool only_stars = column.values.empty() && column.ranges.empty();
    if (earlier && (only_stars || (options_.of_rules && column.known))) return *earlier;
    if (only_stars && row_count_ > 0) {
      return absl::InvalidArgumentError(Quote(column.name) + " has only '*', and so no values");
    }
    if (column.symbolic) NoteLookalikes(column);
    std::vector<Interval> intervals = std::move(column.ranges);
    for (const Value value : std::exchange(column.values, {})) intervals.push_back({value, value});
    // A table without rows has no solution, whatever its variables could take.
    Domain domain = only_stars ? Domain{0} : Domain::FromIntervals(std::move(intervals));
    if (!earlier) return model_.AddVariable({column.name, std::move(domain), column.symbolic});
    ESPALIER_RETURN_IF_ERROR(Narrow(model_, *earlier, domain));
    return *earlier;
  }

  void NoteLookalikes(const Column& column) {
    constexpr std::size_t kMostValues = 1000;
    if (column.values.size() > kMostValues) return;
    std::vector<Value> values(column.values.begin(), column.values.end());
    std::sort(values.begin(), values.end());
    absl::flat_hash_map<std::string, Value> seen;
    for (const Value value : values) {
      const std::string& name = model_.symbols()[value];
      std::string key = absl::AsciiStrToLower(std::string(Trim(name)));
      if (key.size() > 1 && key.back() == '.') key.pop_back();
      const auto [first, is_new] = seen.emplace(key, value);
      if (is_new || key.size() == 1) continue;
      return Note(start_, Quote(model_.symbols()[first->second]) + " and " + Quote(name) +
                              " are two values of " + Quote(column.name));
    }
  }

  const Source& source_;
  const CsvDialect dialect_;
  const char* start_;
  std::string_view body_;
  const TableOptions& options_;
  Model& model_;
  const Domain star_ = Domain::All();
  std::vector<Column> columns_;
  std::vector<std::size_t> kept_;
  // A row may leave out the empty cells that follow the last name.
  std::size_t needed_width_ = 0;
  std::size_t row_count_ = 0;
  const char* last_row_ = nullptr;
  int note_count_ = 0;
};

}  // namespace

absl::Status ReadTable(const Source& source, std::string_view text, const TableOptions& options,
                       Model& model) {
  ESPALIER_ASSIGN_OR_RETURN(const CsvLayout layout,
                            FindLayout(source, text, options.header, options.comments));
  if (layout.header_may_be_title) {
    source.Note(layout.table.data(), "this is taken for the header; remove it if it is a title");
  }
  return TableReader(source, layout, options, model).Read();
}

}  // namespace espalier::internal
