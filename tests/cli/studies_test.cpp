#include <fmt/core.h>

#include <cmath>

#include "tests/cli/json_output.hpp"

namespace sojourn::test {
namespace {

/// One class with Poisson arrivals at the rate 0.5 and services of mean 1: delay 1 / (1 - load).
const std::string single_server =
    "model='priority'\n[[class]]\nname='a'\narrivals={kind='poisson',rate=0.5}\n"
    "service={kind='exponential',mean=1}\n";

std::string on_text(const std::string& model, const std::string& command) {
  return fmt::format("printf %s \"{}\" | sojourn {}", model, command);
}

Json without_times(Json document) {
  for (Json& row : document["results"]) row.erase("seconds");
  return document["results"];
}

TEST_CASE("a sweep marks an unstable point and goes on") {
  const Json sweep =
      json_of(on_text(single_server, "compare - --sweep load_scale=2.5,0.5,1.5,-1"), 3);
  for (const double scale : {0.5, 1.5}) {
    const Json row = row_where(
        sweep,
        {{"point", {{"load_scale", scale}}}, {"method", "exact"}, {"measure", "delay_mean"}});
    CHECK_THAT(row["value"].get<double>(), WithinRel(1 / (1 - scale / 2), 1e-9));
  }
  const Json row = row_where(
      sweep, {{"point", {{"load_scale", 2.5}}}, {"method", "exact"}, {"measure", "delay_mean"}});
  CHECK(row["value"].is_null());
  CHECK_THAT(row["note"].get<std::string>(), says("unstable"));
  std::string statuses;
  for (const Json& point : sweep["sweep"]["points"])
    statuses += point["status"].get<std::string>() + " ";
  CHECK(statuses == "unstable done done invalid ");
  CHECK(sweep["run"]["model_text"] == single_server);
}

TEST_CASE("a point of a sweep gives what --set gives, in every model and on any threads") {
  const std::string name =
      GENERATE("qos-be-single-link", "multiplexer-single-source", "tandem-one-queue",
               "polling-gated", "priority-two-bursty", "packet-jackson", "rt-nrt-tiny-overflow");
  const std::string compare = fmt::format("sojourn compare examples/{}.toml --method exact", name);
  const Json one = without_times(json_of(compare + " --sweep load_scale=0.3:0.9:3 --threads 1"));
  CHECK(one == without_times(json_of(compare + " --sweep load_scale=0.3:0.9:3 --threads 3")));
  for (Json row : without_times(json_of(compare + " --set load_scale=0.6"))) {
    row["point"] = {{"load_scale", 0.6}};
    CHECK(std::count(one.begin(), one.end(), row) == 1);
  }
}

TEST_CASE("the options and the file's table make one sweep") {
  const std::string model =
      single_server + "[sweep]\nload_scale='0.5:1:2'\nclass.a.service.mean=[1, 0.5, 0.25]\n";
  const auto points = [&](const std::string& options) {
    return json_of(on_text(model, "solve - " + options))["sweep"]["points"];
  };
  CHECK(points("").size() == 6);
  CHECK(points("")[1]["point"] == Json{{"load_scale", 0.5}, {"class.a.service.mean", 0.5}});
  CHECK(points("--set load_scale=1").size() == 3);
  CHECK(points("--sweep load_scale=0.1:0.4:4").size() == 12);
  CHECK(points("--sample 5").size() == 5);
  CHECK(points("--no-sweep").is_null());
}

TEST_CASE("only the chosen measures are given") {
  const Json results = json_of(on_text(
      single_server, "compare - --measure Wait_Mean --method simulation,cobham --precision 0.1"));
  CHECK(results["results"].size() == 2);
  CHECK(rows_where(results, {{"measure", "wait_mean"}}).size() == 2);
}

TEST_CASE("joined keys move together") {
  const Json sweep = json_of(on_text(
      single_server,
      "solve - --set load_scale=0.5 --sweep 'class.a.arrivals.rate & 1/class.a.service.mean=8'"));
  CHECK_THAT(row_where(sweep, {{"measure", "delay_mean"}})["value"].get<double>(),
             WithinRel(0.25, 1e-9));
}

TEST_CASE("a bad sweep or question is refused before anything is printed") {
  const auto [options, message] = GENERATE(table<std::string, std::string>({
      {"compare - --sweep load_scal=1,2", "did you mean 'load_scale'"},
      {"compare - --sweep load_scale=3,4", "no point of the sweep can be run"},
      {"compare - --sweep load_scale=3,1 --method exat", "did you mean 'exact'"},
      {"simulate - --measure wait_men", "did you mean 'wait_mean'"},
      {"compare - --sample 4", "a sample needs ranges"},
      {"size - --vary load_scale=0:1 --require 'delay:a<=2'", "no measure 'delay'"},
      {"size - --vary load_scale=0:1 --require 'delay_mean:b<=2'", "no part 'b'"},
      {"size - --vary load_scal=0:1 --require 'delay_mean:a<=2'", "did you mean 'load_scale'"},
      {"size - --vary load_scale=1:0 --require 'delay_mean:a<=2'", "LOW below HIGH"},
      {"size - --vary load_scale=0:1 --require 'delay_mean:a=2'", "expected 'MEASURE:OF<=X'"},
      {"size - --vary load_scale=0:1 --require 'delay_mean:a<=2,5'", "decimal comma"},
      {"compare - --against examples/polling-gated.toml", "this is a polling model"},
  }));
  const CommandResult result = shell(on_text(single_server, options + " --format csv"));
  CHECK(result.exit_code == 2);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, says(message));
}

TEST_CASE("an interrupt leaves the finished points as valid output") {
  // The second point has a million states. The signal waits for the first one's rows.
  const CommandResult result = shell(
      "out=$(mktemp); env --default-signal=INT sojourn solve examples/tandem-paper-figure3.toml "
      "--sweep queues=1,3 --format csv >$out & "
      "while ! grep -q queues $out && kill -0 $!; do sleep 0.02; done; kill -INT $!; wait $!; "
      "code=$?; cat $out; rm $out; exit $code");
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.out, says(R"("{""queues"":1}",delay_mean,)") && !says(":3}"));
  CHECK_THAT(result.err, says("the run was interrupted; 1 of 2 points were not finished"));
}

TEST_CASE("a formula that depends on the unit of time says so, also when it sizes") {
  const std::string path =
      "model='tandem'\nqueues=3\npercentile=0.95\ndelay_target=20\n"
      "arrivals={kind='h2',rate=0.5,scv=4}\n";
  for (const std::string command :
       {"solve -", "size - --vary delay_target=5:100 --require 'bandwidth<=1'"}) {
    const Json results = json_of(on_text(path, command + " --method interpolation"));
    const Json row = row_where(results, {{"method", "interpolation"}});
    CHECK(row.at("value").is_number());
    CHECK_THAT(row.at("note").get<std::string>(), says("times in seconds"));
  }
}

TEST_CASE("a time limit leaves a valid document") {
  const Json sweep = json_of(
      "sojourn simulate examples/packet-jackson.toml --sweep load_scale=0.5,1 "
      "--precision 1e-7 --time-limit 50ms",
      3);
  CHECK(sweep["results"].empty());
  CHECK(sweep["sweep"]["points"][1]["status"] == "not_run");
}

TEST_CASE("size finds a real key from either side, through instability and an invalid end") {
  const auto [question, truth] = GENERATE(table<std::string, double>({
      {"--vary load_scale=0:9 --require 'delay_mean:a<=4'", 1.5},
      {"--vary class.a.service.mean=0:1e9 --require 'delay_mean:a<=1e-3'", 1 / 1000.5},
      {"--vary class.a.arrivals.rate=0:0.9 --require 'number_mean:a>=1e-9'", 1 / (1e9 + 1)},
      {"--vary load_scale=0.1:1.9 --require 'number_mean:a>=1.5'", 1.2},
      {"--vary class.a.service.mean=0.1:5 --require 'delay_mean<=9' --require "
       "'number_mean:*<=0.25'",
       0.4},
      {"--vary load_scale=0.1:9 --require 'delay_mean:a>=4' --require 'delay_mean:a<=4.01'", 1.5},
  }));
  const Json row =
      row_where(json_of(on_text(single_server, "size - " + question)), {{"method", "exact"}});
  CHECK(std::abs(row["value"].get<double>() - truth) <= row["error_bound"].get<double>());
  CHECK(row["error_bound"].get<double>() <= 1e-6 * truth);
}

TEST_CASE("size judges an approximation's answer by the baseline") {
  // With batches of mean 2 the delay is 2 / (1 - load), and twice what Cobham's formula gives.
  const Json sizes = json_of(on_text(single_server,
                                     "size - --set 'class.a.arrivals={kind=\"ge\",rate=0.5,scv=3}' "
                                     "--vary load_scale=0.1:3 --require 'delay_mean:a<=4'"));
  const Json row = row_where(sizes, {{"method", "cobham"}, {"measure", "load_scale"}});
  CHECK_THAT(row["value"].get<double>(), WithinRel(1.5, 1e-6));
  CHECK_THAT(row["relative_error"].get<double>(), WithinRel(0.5, 1e-5));
  CHECK_THAT(row["target_miss"].get<double>(), WithinRel(1.0, 1e-5));
  CHECK_THAT(row["note"].get<std::string>(), says("this load_scale misses the target by 100.00%"));
}

TEST_CASE("size agrees with the models that size a key themselves") {
  const auto [model, question, measure] = GENERATE(table<std::string, std::string, std::string>({
      {"multiplexer-single-source.toml --set loss_target=1e-4",
       "--vary capacity=0:99 --require 'overflow_probability<=1e-4'", "capacity"},
      {"tandem-one-queue.toml --set delay_target=0.7",
       "--vary service_rate=0:999 --require 'delay_percentile:path<=0.7'", "bandwidth"},
  }));
  const Json own = row_where(json_of("sojourn solve examples/" + model), {{"measure", measure}});
  const Json sized =
      row_where(json_of("sojourn size examples/" + model + " " + question), {{"method", "exact"}});
  CHECK(std::abs(own["value"].get<double>() - sized["value"].get<double>()) <=
        own["error_bound"].get<double>() + sized["error_bound"].get<double>());
}

TEST_CASE("size finds a whole key") {
  // Erlang's formula for 4 erlangs gives 0.0133 on 9 units and 0.0053 on 10.
  const std::string link =
      "model='qos-be-network'\nbe_service_rate=1\n[[link]]\nname='l'\ncapacity=1\nbe_rate=0\n"
      "[[flow]]\nname='f'\nrate=4\nservice_rate=1\nunits=1\nroute=['l']\n";
  const Json sizes =
      json_of(on_text(link, "size - --vary link.l.capacity=0:50 --require 'qos_blocking:f<=0.01'"));
  CHECK(row_where(sizes, {{"method", "exact"}, {"error_bound", 0}})["value"] == 10);
  CHECK(row_where(sizes, {{"method", "reduced-load"}, {"value", 10}})["verdict"] == "meets");
  CHECK(row_where(sizes, {{"method", "link-chain"}})["value"].is_null());
}

TEST_CASE("a simulated size has an interval") {
  const Json row =
      row_where(json_of(on_text(single_server,
                                "size - --method simulation --precision 0.03 "
                                "--vary load_scale=0.1:3 --require 'delay_mean:a<=2'")),
                Json::object());
  CHECK(row["bound_kind"] == "confidence");
  CHECK(std::abs(row["value"].get<double>() - 1) <= row["error_bound"].get<double>());
  CHECK(row["error_bound"].get<double>() < 0.2);
}

TEST_CASE("a range with no answer says so") {
  const auto [range, words] = GENERATE(table<std::string, std::string>(
      {{"0.1:1", "hold at both ends"}, {"1.6:3", "fail at every value"}, {"2:3", "unstable"}}));
  const Json row = row_where(
      json_of(
          on_text(single_server, "size - --require 'delay_mean:a<=4' --vary load_scale=" + range),
          3),
      {{"method", "exact"}});
  CHECK(row["value"].is_null());
  CHECK_THAT(row["note"].get<std::string>(), says("no answer") && says(words));
}

TEST_CASE("against an old model, rows are changed, added or removed") {
  const ScratchFolder folder;
  const std::string old = folder.path() / "old.toml";
  std::ofstream(old) << single_server;
  const std::string command = "compare - --against " + old;
  const std::string larger = single_server +
                             "[[class]]\nname='b'\narrivals={kind='poisson',rate=0.25}\nservice={"
                             "kind='exponential',mean=1}\n";
  const auto delay = [](const Json& document, const char* of) {
    return row_where(document, {{"method", "exact"}, {"measure", "delay_mean"}, {"of", of}});
  };
  const Json added = json_of(on_text(larger, command));
  // Cobham's wait is (0.5 + 0.25) / (1 - 0.5), where it was 1.
  CHECK_THAT(delay(added, "a")["change"].get<double>(), WithinRel(0.5, 1e-9));
  CHECK_THAT(delay(added, "a")["old_value"].get<double>(), WithinRel(2.0, 1e-9));
  CHECK(delay(added, "b")["change_kind"] == "added");
  CHECK(delay(json_of(on_text(single_server, command)), "a")["change_kind"] == "unchanged");
  CHECK(delay(json_of(on_text(single_server, command + " --set class.a.name=c")),
              "a")["change_kind"] == "removed");
  CHECK_THAT(shell(on_text(larger, command)).out, says("2.000  2.500  +25.00%"));
  CHECK_THAT(shell(on_text(larger, command + " --format csv")).out, says(",0.25,changed,\n"));
}

}  // namespace
}  // namespace sojourn::test
