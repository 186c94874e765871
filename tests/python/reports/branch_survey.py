# Builds the text that gets pasted into the Monday email.
import csv
from string import Template

ROW = Template("- $branch: average $avg from $n answers")


def nps(scores):
    promoters = len([s for s in scores if s >= 9])
    detractors = len([s for s in scores if s <= 6])
    return round(100 * (promoters - detractors) / len(scores))


def build_report(path):
    scores = {}
    with open(path, newline="") as f:
        for answer in csv.DictReader(f):
            if answer["score"].isdigit():
                scores.setdefault(answer["branch"], []).append(int(answer["score"]))

    lines = ["# Customer survey", ""]
    everyone = []
    for branch, values in sorted(scores.items()):
        avg = round(sum(values) / len(values), 2)
        lines.append(ROW.substitute(branch=branch, avg=avg, n=len(values)))
        everyone.extend(values)

    lines += ["", f"Net promoter score: {nps(everyone):+d}"]
    lines.append(f"Perfect scores: {everyone.count(10)}")
    return "\n".join(lines)


print(build_report("survey.csv"))
