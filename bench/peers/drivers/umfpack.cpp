// UMFPACK on the balance equations, made regular by a leak from the likeliest state. The option is
// the ordering: `amd` or `metis`.
#include <umfpack.h>

#include <array>

#include "bench/peers/drivers/referee.hpp"

namespace sojourn::peers {
namespace {

// The routines with 32-bit indices cannot use more than 2 GB.
using Index = SuiteSparse_long;

void check(Index status) {
  if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
  if (status < 0) throw std::runtime_error(fmt::format("UMFPACK gave status {}", status));
}

void solve(const Arguments& arguments) {
  const std::size_t states = count_states(arguments.at(0));
  Referee referee(arguments, 0, states);
  PackedRows rows = PackedRows::read(arguments.at(0), 0, states);
  const std::vector<Index> starts(rows.starts.begin(), rows.starts.end());
  const std::vector<Index> columns(rows.columns.begin(), rows.columns.end());
  std::vector<double> values = std::move(rows.values);
  rows = {};

  // What leaks is fed back by the right side, so the solution is a multiple of the distribution.
  const auto leaking = static_cast<Index>(referee.likeliest_state());
  values[std::find(columns.begin() + starts[leaking], columns.end(), leaking) - columns.begin()] *=
      2;
  std::vector<double> feed(states);
  feed[leaking] = -1;

  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_dl_defaults(control.data());
  // The diagonal dominates, so it needs neither a search for pivots nor refinement.
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0;
  control[UMFPACK_IRSTEP] = 0;
  control[UMFPACK_ORDERING] =
      arguments.at(3) == "metis" ? UMFPACK_ORDERING_METIS : UMFPACK_ORDERING_AMD;

  referee.start();
  const auto size = static_cast<Index>(states);
  void* symbolic = nullptr;
  void* numeric = nullptr;
  std::vector<double> distribution(states);
  check(umfpack_dl_symbolic(size, size, starts.data(), columns.data(), values.data(), &symbolic,
                            control.data(), nullptr));
  check(umfpack_dl_numeric(starts.data(), columns.data(), values.data(), symbolic, &numeric,
                           control.data(), nullptr));
  // UMFPACK takes our rows for columns.
  check(umfpack_dl_solve(UMFPACK_At, starts.data(), columns.data(), values.data(),
                         distribution.data(), feed.data(), numeric, control.data(), nullptr));
  referee.pause();
  referee.ends_with(distribution, 1);
  referee.report();
  umfpack_dl_free_numeric(&numeric);
  umfpack_dl_free_symbolic(&symbolic);
}

}  // namespace
}  // namespace sojourn::peers

int main(int argc, char** argv) {
  return sojourn::peers::run_program(argc, argv, sojourn::peers::solve);
}
