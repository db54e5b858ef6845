package tracks

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// A role is what a table's column holds.
type role int

const (
	timeRole role = iota
	idRole
	xRole
	yRole
	headingRole
	typeRole
	lengthRole
	widthRole
	heightRole
	speedRole
	recordingRole
	roleCount
	requiredRoles = yRole + 1
)

var roleNames = [roleCount]string{"time", "id", "x", "y", "bearing", "type", "length", "width", "height", "speed", "recording"}

func (c columns) byRole() [roleCount]string {
	return [roleCount]string{c.Time, c.ID, c.X, c.Y, c.Bearing, c.Type, c.Length, c.Width, c.Height}
}

// A dialect is a kind of table.
type dialect struct {
	name string
	// signs holds lists of column names. A header that has all of one list is of this dialect.
	signs []string
	// unless lists names that rule it out.
	unless string
	// exactly, if set, is one more sign: it matches the header's titles, each followed by a semicolon.
	exactly *regexp.Regexp
	// columns lists each role's names, best first.
	columns [roleCount]string
	spacing sampling
	point   anchor
	// unit is that of lengths, and tick that of times, where the dialect fixes them.
	unit string
	tick emu.Time
	// heading turns the column's number into radians from east. It is nil for a compass bearing.
	heading func(float64) float64
	// numbered dialects have whole numbers as ids, and drone ones have files of metadata beside the tracks.
	numbered, drone bool
}

const (
	frameNames     = "frame frameid framenumber frameno step"
	longitudeNames = "lon longitude lng long"
	latitudeNames  = "lat latitude"
)

// sumoShortHeader has SUMO's attributes in SUMO's order, and enough of them not to be a table of someone's own.
var sumoShortHeader = regexp.MustCompile(`^time;id;x;y;(z;)?(angle;type;|(angle;)?(type;)?(speed;)?(pos;lane;|lane;edge;|pos;edge;)|angle;(speed;)?(lane|edge);)`)

var (
	fcdTable = &dialect{
		name:    "SUMO FCD table",
		signs:   []string{"timesteptime", "time id x y angle pos", "time id x y angle slope"},
		exactly: sumoShortHeader,
		point:   front,
		columns: [roleCount]string{
			timeRole: "timesteptime time", idRole: "vehicleid id", xRole: "vehiclex x", yRole: "vehicley y",
			headingRole: "vehicleangle angle", typeRole: "vehicletype type", speedRole: "vehiclespeed speed",
			lengthRole: "vehiclelength", widthRole: "vehiclewidth", heightRole: "vehicleheight",
		},
	}
	// fcdPersons are the further columns of such a table.
	fcdPersons = [roleCount]string{
		timeRole: "timesteptime", idRole: "personid", xRole: "personx", yRole: "persony",
		headingRole: "personangle", typeRole: "persontype", speedRole: "personspeed",
	}
	ngsim = &dialect{
		name: "NGSIM", signs: []string{"vehicleid frameid localx localy", "vehicleid globaltime localx localy"},
		point: front, unit: "ft", tick: time.Millisecond, numbered: true,
		columns: [roleCount]string{
			timeRole: "globaltime frameid", idRole: "vehicleid", xRole: "localx", yRole: "localy",
			typeRole: "vclass", lengthRole: "vlength", widthRole: "vwidth", recordingRole: "location",
		},
	}
	highD = &dialect{
		name: "highD", signs: []string{"frame id x y width height"}, unless: "length vehiclelength",
		point: corner, unit: "m", numbered: true, drone: true,
		columns: [roleCount]string{
			timeRole: "frame", idRole: "id", xRole: "x", yRole: "y", typeRole: "class", lengthRole: "width", widthRole: "height",
		},
	}
	inD = &dialect{
		name: "inD", signs: []string{"trackid frame xcenter ycenter"},
		unit: "m", numbered: true, drone: true, heading: func(degrees float64) float64 { return degrees * radiansPerDegree },
		columns: [roleCount]string{
			timeRole: "frame", idRole: "trackid", xRole: "xcenter", yRole: "ycenter", headingRole: "heading",
			typeRole: "class", lengthRole: "length", widthRole: "width", recordingRole: "recordingid",
		},
	}
	sinD = &dialect{
		name: "SinD or INTERACTION", signs: []string{"trackid frameid timestamp agenttype x y"},
		unit: "m", heading: func(radians float64) float64 { return radians },
		columns: [roleCount]string{
			timeRole: "timestamp", idRole: "trackid", xRole: "x", yRole: "y", headingRole: "yaw psi",
			typeRole: "agenttype", lengthRole: "length", widthRole: "width", recordingRole: "caseid",
		},
	}
	plainTable = &dialect{
		name: "table", signs: []string{""}, spacing: irregular,
		columns: [roleCount]string{
			timeRole: "time t timestamp simtime timestep datetime seconds zeit " + frameNames + " ts epoch unix posix utc date",
			// A plain "id" beside one of the others numbers the rows.
			idRole:      "vehicleid vehid nodeid trackid carid agentid objectid taxiid cabid busid deviceid id vehicle veh node track car taxi name",
			xRole:       "x posx xpos positionx xposition xcoord easting east " + longitudeNames,
			yRole:       "y posy ypos positiony yposition ycoord northing north " + latitudeNames,
			headingRole: "bearing", typeRole: typeNames,
			lengthRole: "length vehiclelength", widthRole: "width vehiclewidth", heightRole: "height vehicleheight",
		},
	}
	dialects = []*dialect{fcdTable, ngsim, highD, inD, sinD, plainTable}
)

const typeNames = "type vehicletype vtype agenttype class vehicleclass vclass kind"

func dialectOf(header sheet.Header) *dialect {
	var titles strings.Builder
	for _, column := range header {
		titles.WriteString(column.Title + ";")
	}
	for _, d := range dialects {
		if slices.ContainsFunc(d.signs, header.Has) && header.Index(d.unless) < 0 || d.exactly != nil && d.exactly.MatchString(titles.String()) {
			return d
		}
	}
	return plainTable
}

// A layout gives each role's column, or -1.
type layout [roleCount]int

func layoutOf(header sheet.Header, names, chosen [roleCount]string) (l layout) {
	for r := range roleCount {
		if l[r] = header.Index(names[r]); chosen[r] != "" {
			l[r] = header.Named(chosen[r])
		}
	}
	// Without a length, a height is more likely an altitude.
	if chosen[heightRole] == "" && (l[lengthRole] < 0 || l[heightRole] == l[widthRole]) {
		l[heightRole] = -1
	}
	return l
}

// findQualified looks for the time, x and y under a usual name with a qualifier, as in "timeStamp_posix" or "GPS Latitude".
// A name that fits several columns finds none.
func (l *layout) findQualified(header sheet.Header, chosen [roleCount]string) {
	for of, names := range map[role]string{timeRole: "time timestamp datetime seconds", xRole: "x easting " + longitudeNames, yRole: "y northing " + latitudeNames} {
		// A bare date is the time only if no column is better.
		if chosen[of] != "" || l[of] >= 0 && header[l[of]].Name != "date" {
			continue
		}
		fits := func(c sheet.Column) bool { return c.IsQualified(names) }
		if i := slices.IndexFunc(header, fits); i >= 0 {
			if l[of] = i; slices.ContainsFunc(header[i+1:], fits) {
				l[of] = -1
			}
		}
	}
}

// missing lists the required roles that have no column.
func (l layout) missing() (roles []role) {
	for r := range requiredRoles {
		if l[r] < 0 {
			roles = append(roles, r)
		}
	}
	return roles
}
