#include "study/run/budget.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "study/input/text_file.hpp"
#include "study/run/resources.hpp"

namespace sojourn {
namespace {

/// A row also has entries in the tables that score it and lay it out.
constexpr std::size_t bytes_beside_a_row = 100;
/// While a method runs, a row is also an estimate, and may have a note.
constexpr double bytes_of_a_new_row = sizeof(Row) + sizeof(Estimate) + bytes_beside_a_row;
/// Scoring, summarising and printing a row take about this long.
constexpr double seconds_for_a_row = 3e-6;
constexpr double uncounted_seconds = 0.02;

double counted_bytes(Footprint held) { return std::max(0.0, held.bytes - uncounted_memory); }

double counted_seconds(Footprint held) {
  return std::max(0.0, seconds_for_a_row * held.rows - uncounted_seconds);
}

/// Returns the most that one method could add to the results of a model of this size.
Footprint most_rows_for(ModelSize size) {
  // No built-in model has more measures for one part.
  constexpr double most_rows_of_a_part = 5;
  const double rows = most_rows_of_a_part * static_cast<double>(size.parts + 1);
  return {rows * bytes_of_a_new_row, rows};
}

Footprint footprint_of(const MethodRun& run) {
  std::size_t bytes = sizeof run + run.rows.capacity() * sizeof(Row);
  for (const Row& row : run.rows) {
    bytes += bytes_beside_a_row + heap_bytes(row.measure) + heap_bytes(row.of) +
             heap_bytes(row.note) + (row.sized ? sizeof(Sized) : 0) +
             (row.change ? sizeof(Change) + bytes_beside_a_row : 0);
  }
  for (const PartSolve& solve : run.solves) {
    bytes += sizeof solve + heap_bytes(solve.summary.choice) + heap_bytes(solve.summary.message);
  }
  return {static_cast<double>(bytes), static_cast<double>(run.rows.size() + run.solves.size())};
}

}  // namespace

Footprint footprint_of(const Results& results) {
  Footprint all;
  for (const MethodRun& run : results.runs) all += footprint_of(run);
  for (const FlowRoute& route : results.routes.flows) {
    all += {static_cast<double>(sizeof route + route.hops.size() * sizeof(std::string)), 1};
  }
  return all;
}

SolveOptions limits_beside(Footprint held, SolveOptions limits) {
  limits.reserve(std::min(limits.memory_left(), counted_bytes(held)));
  if (limits.deadline) *limits.deadline -= duration_of(counted_seconds(held));
  return limits;
}

void Budget::add(Footprint more) {
  bytes_ += more.bytes;
  rows_ += more.rows;
}

void Budget::reset(Footprint held) {
  bytes_ = held.bytes;
  rows_ = held.rows;
}

bool Budget::has_memory_for(Footprint more) const {
  return counted_bytes(held(more)) <= limits_.memory_left();
}

bool Budget::has_time_for(Footprint more) const {
  return counted_seconds(held(more)) == 0 || !limits_beside(held(more), limits_).out_of_time();
}

void Budget::check_memory(Footprint more) const {
  const double bytes = counted_bytes(held(more));
  if (bytes > 0) limits_.check_memory("the model with the rows of its results", bytes);
}

Method Budget::confine(Method method, Footprint rows) const {
  method.run = [this, rows, run = std::move(method.run)](const SolveOptions& given) {
    check_memory(rows);
    if (!has_time_for(rows)) throw limits_.lack_of_time();
    SolveOptions own = given;
    const SolveOptions left = limits_beside(held(rows), limits_);
    // A point of a sweep is given only a share of the memory.
    if (left.memory_left() < limits_.memory_left())
      own.reserve(own.memory_left() * (1 - left.memory_left() / limits_.memory_left()));
    if (own.deadline && left.deadline) own.deadline = std::min(*own.deadline, *left.deadline);
    return run(own);
  };
  return method;
}

Results Budget::run(ModelSize size, const MethodRunner& runner, bool keeps_rows,
                    const std::function<Results(const MethodRunner&)>& solve) {
  // The model is there twice: as its parameters at this point, and as its methods hold them.
  Footprint claimed{2 * size.bytes};
  check_memory(claimed);
  add(claimed);
  const auto give_back = [this](const Footprint* own) { add({-own->bytes, -own->rows}); };
  const std::unique_ptr<Footprint, decltype(give_back)> claim(&claimed, give_back);
  Results results = solve([&](const Method& method, const SolveOptions& options) {
    MethodRun done = runner(confine(method, most_rows_for(size)), options);
    const Footprint rows = keeps_rows ? footprint_of(done) : Footprint{};
    add(rows);
    claimed += rows;
    return done;
  });
  add(footprint_of(results));
  add({size.bytes / 2});  // The views keep the parameters.
  constexpr double large_model = 1 << 20;
  if (size.bytes > large_model) release_freed_memory();
  return results;
}

void Budget::prepare_sweep(ModelSize size) {
  // Points at work get half of the room, so that they cannot crowd each other out at the start.
  const double room = (limits_.memory_left() + uncounted_memory - held().bytes) / 2;
  const double at_work = 2 * size.bytes + most_rows_for(size).bytes;
  side_by_side_ = static_cast<std::size_t>(std::clamp<double>(room / at_work, 1, most_threads));
}

void Budget::note_point(const Results& latest) {
  const Footprint point = footprint_of(latest);
  bytes_of_a_point_ = point.bytes;
  rows_of_a_point_ = point.rows;
}

std::string Budget::reason_against(std::size_t points) const {
  const auto count = static_cast<double>(points);
  // Other points grow meanwhile, and a point's own solves need room too.
  const Footprint more{(count + 1) * bytes_of_a_point_, count * rows_of_a_point_};
  if (!has_time_for(more)) return limits_.stop_reason();
  if (has_memory_for(more)) return "";
  return fmt::format(
      "the rows of more points would pass the memory limit of {}; raise --max-memory",
      format_bytes(limits_.memory_left()));
}

}  // namespace sojourn
