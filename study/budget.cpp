#include "study/budget.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "study/input/text_file.hpp"
#include "study/resources.hpp"

namespace sojourn {
namespace {

/// For its entries in the tables that score it and lay it out.
constexpr std::size_t bytes_beside_a_row = 100;
/// While a method runs, a row is also an estimate, and may have a note.
constexpr double bytes_of_a_new_row = sizeof(Row) + sizeof(Estimate) + bytes_beside_a_row;
/// To score it, summarise it and print it.
constexpr double seconds_for_a_row = 3e-6;
constexpr double uncounted_seconds = 0.02;

std::size_t heap_bytes(const std::string& text) {
  constexpr std::size_t allocators_own = 16;
  return text.capacity() > std::string().capacity() ? text.capacity() + allocators_own : 0;
}

double counted_bytes(Holding held) { return std::max(0.0, held.bytes - uncounted_memory); }

double counted_seconds(Holding held) {
  return std::max(0.0, seconds_for_a_row * held.rows - uncounted_seconds);
}

}  // namespace

Holding holding_of(const MethodRun& run) {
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

Holding holding_of(const Results& results) {
  Holding all;
  for (const MethodRun& run : results.runs) {
    const Holding own = holding_of(run);
    all.bytes += own.bytes;
    all.rows += own.rows;
  }
  for (const FlowRoute& route : results.routes.flows) {
    all.bytes += static_cast<double>(sizeof route + route.hops.size() * sizeof(std::string));
    ++all.rows;
  }
  return all;
}

double bytes_of(const Node& document) {
  auto bytes = static_cast<double>(sizeof document + heap_bytes(document.key) +
                                   heap_bytes(document.origin) + heap_bytes(document.text));
  for (const Node& child : document.children) bytes += bytes_of(child);
  return bytes;
}

std::size_t parts_in(const Node& document) {
  std::size_t parts = 0;
  for (const Node& entry : document.children) {
    if (entry.kind != Node::Kind::list) continue;
    parts += std::ranges::count(entry.children, Node::Kind::table, &Node::kind);
  }
  return parts;
}

Holding most_rows_for(const Node& document) {
  constexpr double most_rows_of_a_part = 5;
  const double rows = most_rows_of_a_part * static_cast<double>(parts_in(document) + 1);
  return {rows * bytes_of_a_new_row, rows};
}

SolveOptions limits_beside(Holding held, SolveOptions limits) {
  limits.reserve(std::min(limits.memory_left(), counted_bytes(held)));
  if (limits.deadline) *limits.deadline -= duration_of(counted_seconds(held));
  return limits;
}

void Budget::add(Holding more) {
  bytes_ += more.bytes;
  rows_ += more.rows;
}

void Budget::reset(Holding held) {
  bytes_ = held.bytes;
  rows_ = held.rows;
}

bool Budget::has_memory_for(Holding more) const {
  return counted_bytes(held(more)) <= limits_.memory_left();
}

bool Budget::has_time_for(Holding more) const {
  return counted_seconds(held(more)) == 0 || !limits_beside(held(more), limits_).out_of_time();
}

void Budget::check_memory(Holding more) const {
  if (has_memory_for(more)) return;
  throw LimitError(
      Outcome::out_of_memory,
      fmt::format("the model and the rows of its results would pass the memory limit of {}",
                  format_bytes(limits_.max_memory)));
}

Method Budget::confine(Method method, Holding rows) const {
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

RoomForPoints::RoomForPoints(const Budget& budget, const Node& document) : budget_(&budget) {
  // Points at work get half of the room, so that they cannot crowd each other out at the start.
  const double room = (budget.limits().memory_left() + uncounted_memory - budget.held().bytes) / 2;
  const double at_work = 2 * bytes_of(document) + most_rows_for(document).bytes;
  side_by_side_ = static_cast<std::size_t>(std::clamp<double>(room / at_work, 1, most_threads));
}

void RoomForPoints::note(const Results& latest) {
  const Holding held = holding_of(latest);
  bytes_ = held.bytes;
  rows_ = held.rows;
}

std::string RoomForPoints::reason_against(std::size_t points) const {
  const auto count = static_cast<double>(points);
  // Other points grow meanwhile, and a point's own solves need room too.
  const Holding more{(count + 1) * bytes_, count * rows_};
  if (!budget_->has_time_for(more)) return budget_->limits().stop_reason();
  if (budget_->has_memory_for(more)) return "";
  return fmt::format("the rows of more points would pass the memory limit of {}",
                     format_bytes(budget_->limits().memory_left()));
}

Results within_budget(Budget& budget, const Node& document, const MethodRunner& runner,
                      bool keeps_rows, const std::function<Results(const MethodRunner&)>& solve) {
  const Holding rows = most_rows_for(document);
  const double document_bytes = bytes_of(document);
  // The document at this point, or else the parameters that its methods share.
  const Holding model{2 * document_bytes};
  budget.check_memory(model);
  Claim claim(budget);
  claim.add(model);
  Results results = solve([&](const Method& method, const SolveOptions& options) {
    MethodRun run = runner(budget.confine(method, rows), options);
    if (keeps_rows) claim.add(holding_of(run));
    return run;
  });
  budget.add(holding_of(results));
  budget.add({document_bytes / 2});  // its views keep the parameters
  constexpr double large_model = 1 << 20;
  if (document_bytes > large_model) release_freed_memory();
  return results;
}

}  // namespace sojourn
