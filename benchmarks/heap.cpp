// Earliest deadline first as a C++ programmer would write it: one sort and one binary heap.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

using std::int64_t;

extern "C" bool heap_rule(int64_t n, int64_t machines, const int64_t* release,
                          const int64_t* deadline, int64_t* start) {
  using Urgency = std::pair<int64_t, int64_t>;  // deadline, row
  struct Arrival {
    int64_t time;
    Urgency urgency;
  };
  std::vector<Arrival> arrivals;
  arrivals.reserve(n);
  for (int64_t row = 0; row < n; ++row) arrivals.push_back({release[row], {deadline[row], row}});
  std::sort(arrivals.begin(), arrivals.end(),
            [](const Arrival& a, const Arrival& b) { return a.time < b.time; });

  std::priority_queue<Urgency, std::vector<Urgency>, std::greater<Urgency>> ready;
  auto arrival = arrivals.begin();
  for (int64_t time = 0; arrival != arrivals.end() || !ready.empty(); ++time) {
    if (ready.empty()) time = arrival->time;
    while (arrival != arrivals.end() && arrival->time <= time) ready.push(arrival++->urgency);
    for (int64_t used = 0; used < machines && !ready.empty(); ++used) {
      if (ready.top().first <= time) return false;
      start[ready.top().second] = time;
      ready.pop();
    }
  }
  return true;
}
