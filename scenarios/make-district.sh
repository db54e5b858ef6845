#!/bin/sh
# Makes the network and the demand of the district scenarios again. It needs SUMO; the files in examples/
# are from version 1.15. The district is made up: an avenue of four lanes, a boulevard whose two carriageways
# make each of its crossings two junctions, a skew street, and a lane that has no signals.
set -eu
examples=$(cd "$(dirname "$0")/examples" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

node() { echo "<node id=\"$1\" x=\"$2\" y=\"$3\" type=\"${4:-priority}\" ${5:+tl=\"$5\"}/>"; }

# one_way LANES PRIORITY NODE... joins the nodes in order, and two_way does so in both directions.
one_way() {
	lanes=$1 priority=$2 from=$3
	shift 3
	for to; do
		echo "<edge id=\"$from-$to\" from=\"$from\" to=\"$to\" numLanes=\"$lanes\" priority=\"$priority\" speed=\"13.89\"/>"
		from=$to
	done
}
two_way() {
	one_way "$@"
	lanes=$1 priority=$2 back=
	shift 2
	for name; do back="$name $back"; done
	# shellcheck disable=SC2086
	one_way "$lanes" "$priority" $back
}

{
	echo '<nodes>'
	node west 0 200; node market 200 200 traffic_light; node square_w 412 200 traffic_light square
	node square_e 428 200 traffic_light square; node station 660 200 traffic_light; node east 860 200
	node northwest 0 420; node school 200 420 traffic_light; node park_w 412 420 traffic_light park
	node park_e 428 420 traffic_light park; node church 580 420 traffic_light; node northeast 860 420
	node market_s 200 0; node mill 200 310; node school_n 200 600; node mill_w 0 310
	node north_w 412 600; node north_e 428 600; node south_w 412 0; node south_e 428 0
	node station_s 733 0; node church_n 515 600
	echo '</nodes>'
} >district.nod.xml
{
	echo '<edges>'
	two_way 2 3 west market square_w square_e station east
	two_way 1 2 northwest school park_w park_e church northeast
	two_way 1 2 market_s market mill school school_n
	two_way 1 2 station_s station church church_n
	two_way 1 1 mill_w mill
	one_way 2 3 north_w park_w square_w south_w
	one_way 2 3 south_e square_e park_e north_e
	echo '</edges>'
} >district.edg.xml
netconvert --xml-validation never -n district.nod.xml -e district.edg.xml -o district.net.xml \
	--offset.disable-normalization --no-turnarounds --tls.cycle.time 60
# The leading comment holds the date and the paths.
sed '/^<!-- generated/,/^-->/d' district.net.xml | gzip -9n >"$examples/district.net.xml.gz"

# Poisson traffic from each entry: a share drives straight through, and the rest spreads evenly over the exits of
# the other roads. A row is a road, an entry, the exit opposite it, the vehicles an hour, and that share.
cat >entries <<'ROWS'
avenue west-market station-east 300 0.6
avenue east-station market-west 300 0.6
boulevard north_w-park_w square_w-south_w 250 0.6
boulevard south_e-square_e park_e-north_e 250 0.6
north northwest-school church-northeast 120 0.6
north northeast-church school-northwest 120 0.6
west market_s-market school-school_n 100 0.6
west school_n-school market-market_s 100 0.6
skew station_s-station church-church_n 100 0.6
skew church_n-church station-station_s 100 0.6
lane mill_w-mill mill-mill_w 60 0
ROWS
awk '{ road[NR] = $1; entry[NR] = $2; opposite[NR] = $3; through[NR] = $5; ends[$1]++ }
END {
	print "<routes>"
	for (i = 1; i <= NR; i++) for (k = 1; k <= NR; k++) {
		share = k == i ? through[i] : road[k] == road[i] ? 0 : (1 - through[i]) / (NR - ends[road[i]])
		if (share > 0) printf "<trip id=\"%d/%d/%.4f\" depart=\"%d\" from=\"%s\" to=\"%s\"/>\n", i, k, share, i, entry[i], opposite[k]
	}
	print "</routes>"
}' entries >trips.xml
duarouter --xml-validation never --xml-validation.net never --no-step-log -n district.net.xml -r trips.xml -o routes.xml

# One flow for each entry, since SUMO's --scale leaves the first departure of every flow as it is.
awk 'NR == FNR { split($2, nodes, "-"); name[++entries] = nodes[1]; flow[entries] = $4; next }
/<vehicle / { split($0, quoted, "\""); split(quoted[2], trip, "/") }
/<route / { split($0, quoted, "\""); routes[trip[1]] = routes[trip[1]] sprintf("    <route probability=\"%s\" edges=\"%s\"/>\n", trip[3], quoted[2]) }
END {
	print "<!-- Made by make-district.sh. -->\n<routes>"
	print "  <vType id=\"car\" length=\"4.5\" minGap=\"2\" accel=\"2\" decel=\"3\" tau=\"1.2\"/>"
	for (i = 1; i <= entries; i++) {
		printf "  <routeDistribution id=\"%s\">\n%s  </routeDistribution>\n", name[i], routes[i]
		printf "  <flow id=\"%s\" route=\"%s\" type=\"car\" end=\"600\" period=\"exp(%.5f)\" departLane=\"best\" departSpeed=\"max\"/>\n", name[i], name[i], flow[i] / 3600
	}
	print "</routes>"
}' entries routes.xml >"$examples/district.rou.xml"
