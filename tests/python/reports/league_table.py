import csv


class Team:
    def __init__(self, name):
        self.name = name
        self.played = self.points = self.scored = self.conceded = 0

    def record(self, scored, conceded):
        self.played += 1
        self.scored += scored
        self.conceded += conceded
        if scored > conceded:
            self.points += 3
        elif scored == conceded:
            self.points += 1

    def goal_difference(self):
        return self.scored - self.conceded

    def __str__(self):
        return f"{self.name:<10} P{self.played} GD{self.goal_difference():+d} {self.points:>2} pts"


class League:
    def __init__(self):
        self._teams = {}
        self.draws = 0

    def team(self, name):
        if name not in self._teams:
            self._teams[name] = Team(name)
        return self._teams[name]

    def load(self, filename):
        with open(filename) as f:
            for m in csv.DictReader(f):
                h, a = int(m["home_goals"]), int(m["away_goals"])
                self.team(m["home"]).record(h, a)
                self.team(m["away"]).record(a, h)
                if h == a:
                    self.draws += 1

    def show(self):
        print("League table")
        order = sorted(self._teams.values(), key=lambda t: (t.points, t.goal_difference()), reverse=True)
        for team in order:
            print(team)
        print("Drawn matches:", self.draws)


league = League()
league.load("matches.csv")
league.show()
