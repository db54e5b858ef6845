package sweep

import "slices"

// On 802.11p an exact analysis gives, under the outcomes' plain names, what the measured link matrix predicts.
// That can be far from what happened, so a sweep must not show it alone.
const (
	packetUnsafe  = "protocols.agreement.comparison.packet.unsafe"
	matrixUnsafe  = "protocols.agreement.comparison.matrix.unsafe"
	uniformUnsafe = "protocols.agreement.comparison.uniform.unsafe"
)

var predictedOutcomes = []string{
	"protocols.agreement.agree", "protocols.agreement.abort", "protocols.agreement.safe",
	"protocols.agreement.unsafe", "protocols.agreement.disagreement",
}

// comparedMeasures returns the packet level and its two predictions, if the runs have them.
func (t *table) comparedMeasures() []string {
	if !t.measured(packetUnsafe) {
		return nil
	}
	return []string{packetUnsafe, matrixUnsafe, uniformUnsafe}
}

// predictionNote returns a line for the report if any of the measures is only a prediction.
func (t *table) predictionNote(measures []string) string {
	if !t.measured(packetUnsafe) || !slices.ContainsFunc(measures, func(name string) bool { return slices.Contains(predictedOutcomes, name) }) {
		return ""
	}
	return "  agreement.unsafe and its like are predicted from the measured matrix; agreement.comparison.packet has what happened\n"
}
