// A floating-point solver for independent periods. Check it with:
//   secretary regress --solver-cmd "node examples/solver.js" --tolerance 1e-9
const number = (text) => text.split("/").map(Number).reduce((top, bottom) => top / bottom);
const ranked = (scores) => scores.map(number).sort((a, b) => b - a);

function solve({ periods, vacancies, underage_cost, scores, markov, queries }) {
  if (markov) return { unsupported: "Markov scores" };
  const known = new Map();

  // E V_t(q, S), where V_{T+1} is minus the cost of the open vacancies.
  function expected(t, q) {
    if (t > periods) return q.reduce((sum, x, i) => sum - number(underage_cost[i]) * (vacancies[i] - x), 0);
    const key = `${t} ${q}`, { vectors, probabilities } = scores[t - 1];
    if (!known.has(key))
      known.set(key, vectors.reduce((sum, s, k) => sum + number(probabilities[k]) * best(t, q, s).value, 0));
    return known.get(key);
  }

  // Offers go to the best scores, and fill the classes in priority order (Theorem A.2).
  function best(t, q, batch) {
    const offers = q.map(() => 0), continuation = expected(t + 1, q);
    let found = { value: continuation, offers: [...offers], continuation }, reward = 0;
    for (const score of ranked(batch)) {
      const open = q.findIndex((x, i) => x + offers[i] < vacancies[i]);
      if (open < 0) break;
      offers[open] += 1;
      reward += score;
      const value = reward + expected(t + 1, q.map((x, i) => x + offers[i]));
      if (value >= found.value) found = { value, offers: [...offers], continuation };
    }
    return found;
  }

  return { answers: queries.map((query) => best(query.period, query.filled, query.scores)) };
}

require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(solve(JSON.parse(line)))));
