// Times KLU on a Matrix Market file with a right-hand side of ones, and prints the number of unknowns
// and the least seconds. Analysis, factoring and one solve are timed; building the columns is not.
//
//     g++ -O3 -march=native -DNDEBUG -I/usr/include/suitesparse benches/ratios/klu.cc -lklu -o target/klu

#include <klu.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

using Clock = std::chrono::steady_clock;

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  std::ifstream file(argv[1]);
  std::string line;
  std::getline(file, line);
  const bool symmetric = line.find("symmetric") != std::string::npos;
  while (std::getline(file, line) && line[0] == '%') {}
  int size = std::stoi(line);

  // By column and then row, so that the rows of a column come out sorted.
  std::map<std::pair<int, int>, double> entries;
  while (std::getline(file, line)) {
    std::istringstream words(line);
    int row, column;
    double value;
    if (!(words >> row >> column)) continue;
    if (!(words >> value)) value = 1;
    if (value == 0) continue;
    entries[{column - 1, row - 1}] += value;
    if (symmetric && row != column) entries[{row - 1, column - 1}] += value;
  }
  std::vector<int> starts(size + 1), rows;
  std::vector<double> values;
  for (const auto &[place, value] : entries) {
    ++starts[place.first + 1];
    rows.push_back(place.second);
    values.push_back(value);
  }
  for (int column = 0; column < size; ++column) starts[column + 1] += starts[column];

  double best = 1e9;
  const auto end = Clock::now() + std::chrono::milliseconds(100);
  for (int round = 0; round < 2 || Clock::now() < end; ++round) {
    std::vector<double> x(size, 1.0);
    klu_common common;
    klu_defaults(&common);
    const auto start = Clock::now();
    klu_symbolic *symbolic = klu_analyze(size, starts.data(), rows.data(), &common);
    klu_numeric *numeric = klu_factor(starts.data(), rows.data(), values.data(), symbolic, &common);
    if (!numeric || !klu_solve(symbolic, numeric, size, 1, x.data(), &common)) return 1;
    klu_free_numeric(&numeric, &common);
    klu_free_symbolic(&symbolic, &common);
    best = std::min(best, std::chrono::duration<double>(Clock::now() - start).count());
    if (!std::all_of(x.begin(), x.end(), [](double x) { return std::isfinite(x); })) return 1;
  }
  std::printf("%d %.9f\n", size, best);
}
