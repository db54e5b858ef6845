package agreement

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// A story is one node's part in an instance, by name, as the results give it.
type story struct {
	Node   string       `json:"node"`
	Rounds []roundStory `json:"rounds"`
	// Oracle and Quorum are nil if the node was gone before it could decide.
	Oracle   *int   `json:"oracle"`
	Quorum   *int   `json:"quorum"`
	Decision string `json:"decision"`
}

type roundStory struct {
	Heard []string `json:"heard"`
	View  []string `json:"view"`
	Best  string   `json:"best"`
}

// stories tells an instance that has ended, in rising order of rank.
func (in *instance) stories() []story {
	stories := make([]story, len(in.parts))
	for place, p := range in.parts {
		s := story{Node: in.names[place], Rounds: []roundStory{}, Decision: in.verdict(place)}
		for _, round := range p.rounds {
			if round.after.View != nil {
				s.Rounds = append(s.Rounds, roundStory{in.namesOf(round.heard), in.namesOf(round.after.View), in.nameOf(round.after.Best.ID)})
			}
		}
		if p.machine.Done() {
			s.Oracle, s.Quorum = new(p.oracle), new(p.rule.Quorum(p.oracle))
		}
		stories[place] = s
	}
	return stories
}

func (in *instance) verdict(place int) string {
	switch decision := in.decisions[place]; {
	case decision.Aborted():
		return "aborts: " + decision.Reason
	case in.goal == outcome.Group:
		return "forms " + in.choice(decision)
	case !in.goal.TakesEffect(decision, in.ids, in.decisions):
		return "elects " + in.choice(decision) + ", which aborted"
	default:
		return "elects " + in.choice(decision)
	}
}

// transcript lays out an unsafe instance round by round.
func (in *instance) transcript(s *settings) string {
	lines := []string{
		s.describe(),
		fmt.Sprintf("From %v to %v: %s", in.start, in.start+s.instanceLength(), in.unsafeEvent().Text),
		"Nodes are in rising order of rank. Views are as they stand after each round.",
	}
	stories := in.stories()
	var rows [][]string
	for round := range s.Rounds {
		rows = append(rows, nil, []string{fmt.Sprint("Round ", round+1), "heard", "view", "highest rank"})
		for _, node := range stories {
			if round < len(node.Rounds) {
				r := node.Rounds[round]
				rows = append(rows, []string{"  " + node.Node, cmp.Or(strings.Join(r.Heard, " "), "-"), strings.Join(r.View, " "), r.Best})
			}
		}
	}
	rows = append(rows, nil, []string{"The end", "oracle", "quorum", "decision"})
	for _, node := range stories {
		row := []string{"  " + node.Node, "-", "-", node.Decision}
		if node.Oracle != nil {
			row[1], row[2] = strconv.Itoa(*node.Oracle), strconv.Itoa(*node.Quorum)
		}
		rows = append(rows, row)
	}
	return strings.Join(append(lines, words.Table(rows)...), "\n") + "\n"
}
