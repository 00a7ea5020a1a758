#include "models/priority/batch_formula.hpp"

namespace sojourn::priority {

std::vector<BatchWait> batch_waits(const Port& port, const std::vector<double>& scvs) {
  long double residual = 0;
  for (const PacketClass& packets : port.classes) {
    residual += packets.load() * packets.service_mean() * (1 + packets.service_scv()) / 2;
  }
  std::vector<BatchWait> waits;
  long double free_share = 1;
  for (std::size_t i = 0; i < port.classes.size(); ++i) {
    const PacketClass& packets = port.classes[i];
    const long double own_batch = packets.service_mean() * (scvs[i] - 1) / 2;
    const long double found = residual / free_share;
    free_share -= packets.load();
    waits.push_back({scvs[i], static_cast<double>((own_batch + found) / free_share),
                     static_cast<double>(free_share)});
    residual += packets.load() * own_batch;
  }
  return waits;
}

double burst_at_target(const PacketClass& packets, const BatchWait& formula) {
  const double service = packets.service_mean();
  const double slack = packets.delay_target.value() - formula.wait - service;
  return (formula.scv + 1) / 2 + slack * formula.free_share / service;
}

}  // namespace sojourn::priority
