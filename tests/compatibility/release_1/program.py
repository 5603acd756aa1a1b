"""A program that uses the first release's solving API. It prints one result a line."""

from pathlib import Path

from batch_secretary import IID, InputError, Instance, Joint, Markov, load, solve

notes = []
past = load(Path(__file__).parent / "instances" / "past-scores.toml", notify=notes.append)
print(past.periods, past.vacancies, len(past.scores[0].values), len(notes))
solution = solve(Instance(periods=2, vacancies=2, scores=IID(2, range(1, 7))))
print(solution.expected_value, *solution.thresholds(period=1, filled=0))
print(solution.answer(period=1, filled=0, scores=[4, 5]))
joint = Instance(2, [1, 1], [Joint([[3, 1], [1]], weights=[1, 2])] * 2, underage_cost=[2, "1/2"])
print(solve(joint).expected_value, joint.outcomes(1), joint.memory(1, (3, 1)))
chain = Instance(3, 1, Markov([[1], [4]], transitions=[["1/2", "1/2"], [0, 1]]))
print(solve(chain).thresholds(1, 0, [1]), chain.memory(1, chain.scores.vectors[1]))
try:
    Instance(0, 1, IID(1, [1]))
except InputError as error:
    print(error)
