"""The worst ratios of prophet to optimum. Usage: python examples/prophet_picture.py OUTPUT.png"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

BATCH_SIZES, VACANCIES = (1, 2, 3, 4), (2, 3)
CLAIM = """
from policies import hindsight
it = hindsight("it", 4, scores="identical", candidates={n}, vacancies={d})
"""


def worst(n, d):
    with TemporaryDirectory() as folder:
        Path(folder, "policies.py").write_text(Path(__file__).with_name("policies.py").read_text())
        Path(folder, "it.py").write_text(CLAIM.format(n=n, d=d))
        command = [Path(sys.executable).with_name("secretary"), "worst", "policies.prophet.it"]
        found = subprocess.check_output([*command, "--claims=it.py", "--json"], cwd=folder)
    return float(Fraction(json.loads(found)["ratio"]))


figure = Figure(figsize=(6, 3.6), layout="constrained")
axes = figure.subplots()
axes.axhline(1.24811, color="grey", linestyle="--", label="n = d = 1, published")
with ThreadPoolExecutor(2) as pool:
    for d in VACANCIES:
        ratios = list(pool.map(worst, BATCH_SIZES, [d] * len(BATCH_SIZES)))
        print(f"d = {d}:", *(f"{ratio:.4f}" for ratio in ratios))
        axes.plot(BATCH_SIZES, ratios, marker="o", label=f"d = {d}, worst found")
axes.set(xlabel="candidates a period, n", ylabel="prophet / optimum", xticks=BATCH_SIZES)
axes.set_title("Identical laws over four periods")
axes.legend(frameon=False)
figure.savefig(sys.argv[1], dpi=110)
