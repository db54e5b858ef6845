package maps

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// The format's own limits, in bytes.
const maxBlobHeader, maxBlob = 64 << 10, 32 << 20

// The numbers of the fields that are read, by message, from fileformat.proto and osmformat.proto.
const (
	headerType, headerDataSize = 1, 3
	blobRaw, blobZlib          = 1, 3
	requiredFeatures           = 4

	blockStrings, blockGroups, blockGranularity, blockLatOffset, blockLonOffset = 1, 2, 17, 19, 20
	tableStrings                                                                = 1
	groupNodes, groupDenseNodes, groupWays, groupRelations                      = 1, 2, 3, 4

	elementID, elementKeys, elementValues       = 1, 2, 3
	nodeLat, nodeLon                            = 8, 9
	wayNodes, wayLats, wayLons                  = 8, 9, 10
	relationRoles, relationMembers, memberKinds = 8, 9, 10
	kindWay                                     = 1
)

var errDamagedPBF = errors.New("its PBF data is damaged")

// A pbfReader fills an osmFile from PBF: a series of blocks, each a Protocol Buffers message packed with zlib.
// Its first error sticks.
type pbfReader struct {
	*osmFile
	err error
	// The rest belongs to the present block. A place is offset + granularity · number, in billionths of a degree.
	strings                           []string
	granularity, latOffset, lonOffset int64
}

func (f *osmFile) readPBF(file *source.File) error {
	r := &pbfReader{osmFile: f}
	for block := 1; ; block++ {
		if _, err := file.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		var size uint32
		r.fail(binary.Read(file, binary.BigEndian, &size))
		header := r.take(file, uint64(size), maxBlobHeader)
		data := r.unpack(r.take(file, r.number(header, headerDataSize), maxBlob))
		switch string(r.last(header, headerType)) {
		case "OSMHeader":
			r.checkFeatures(data)
		case "OSMData":
			r.readBlock(data)
		}
		if errors.Is(r.err, io.ErrUnexpectedEOF) || errors.Is(r.err, io.EOF) {
			return file.Cutf(0, "it ends inside block %d", block)
		} else if r.err != nil {
			return file.Errorf(0, "block %d: %v", block, r.err)
		}
	}
}

func (r *pbfReader) fail(err error) { r.err = cmp.Or(r.err, err) }

func (r *pbfReader) take(file io.Reader, size, limit uint64) []byte {
	if size > limit {
		r.fail(errDamagedPBF)
	}
	if r.err != nil {
		return nil
	}
	var data bytes.Buffer
	_, r.err = io.CopyN(&data, file, int64(size))
	return data.Bytes()
}

func (r *pbfReader) unpack(blob []byte) []byte {
	packed := r.last(blob, blobZlib)
	if raw := r.last(blob, blobRaw); raw != nil || r.err != nil {
		return raw
	} else if packed == nil {
		r.fail(errors.New("it is not packed with zlib; `osmium cat` rewrites it so"))
		return nil
	}
	var data []byte
	unpacked, err := zlib.NewReader(bytes.NewReader(packed))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacked, maxBlob+1))
	}
	if err != nil || len(data) > maxBlob {
		r.fail(errDamagedPBF)
	}
	return data
}

func (r *pbfReader) checkFeatures(header []byte) {
	for feature := range r.each(header, requiredFeatures) {
		switch string(feature) {
		case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		case "HistoricalInformation":
			r.fail(errors.New("it holds the map's history; `osmium time-filter` takes one moment from it"))
		default:
			r.fail(fmt.Errorf("it needs the feature %.40q, which is not supported", feature))
		}
	}
}

// each yields the values of one field of a message: the content of a string, a message or a packed list,
// or the bytes of a varint.
func (r *pbfReader) each(message []byte, field protowire.Number) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for len(message) > 0 && r.err == nil {
			number, kind, size := protowire.ConsumeField(message)
			if size < 0 {
				r.fail(errDamagedPBF)
				return
			}
			_, _, tagSize := protowire.ConsumeTag(message)
			value := message[tagSize:size]
			if kind == protowire.BytesType {
				value, _ = protowire.ConsumeBytes(value)
			}
			if message = message[size:]; number == field && !yield(value) {
				return
			}
		}
	}
}

func (r *pbfReader) last(message []byte, field protowire.Number) (value []byte) {
	for value = range r.each(message, field) { // the loop's work is its assignment
	}
	return value
}

func (r *pbfReader) number(message []byte, field protowire.Number) uint64 {
	number, _ := protowire.ConsumeVarint(r.last(message, field))
	return number
}

// numbers returns a list of varints, packed or not.
func (r *pbfReader) numbers(message []byte, field protowire.Number) (list []uint64) {
	for packed := range r.each(message, field) {
		for len(packed) > 0 {
			number, size := protowire.ConsumeVarint(packed)
			if size < 0 {
				r.fail(errDamagedPBF)
				return nil
			}
			list, packed = append(list, number), packed[size:]
		}
	}
	return list
}

// sums returns a list that is written as signed differences.
func (r *pbfReader) sums(message []byte, field protowire.Number) []int64 {
	differences := r.numbers(message, field)
	list, sum := make([]int64, len(differences)), int64(0)
	for i, difference := range differences {
		sum += protowire.DecodeZigZag(difference)
		list[i] = sum
	}
	return list
}

// alike reports whether lists that go together have one length, and nothing has failed.
func (r *pbfReader) alike(length int, others ...int) bool {
	for _, other := range others {
		if other != length {
			r.fail(errDamagedPBF)
		}
	}
	return r.err == nil
}

func (r *pbfReader) readBlock(block []byte) {
	const usualGranularity = 100
	r.granularity = int64(cmp.Or(r.number(block, blockGranularity), usualGranularity))
	r.latOffset, r.lonOffset = int64(r.number(block, blockLatOffset)), int64(r.number(block, blockLonOffset))
	r.strings = r.strings[:0]
	for text := range r.each(r.last(block, blockStrings), tableStrings) {
		r.strings = append(r.strings, string(text))
	}
	for group := range r.each(block, blockGroups) {
		// A single node reads as a dense list of one.
		for _, field := range []protowire.Number{groupNodes, groupDenseNodes} {
			for nodes := range r.each(group, field) {
				r.addNodes(nodes)
			}
		}
		for way := range r.each(group, groupWays) {
			r.addWay(way)
		}
		for relation := range r.each(group, groupRelations) {
			r.addRelation(relation)
		}
	}
}

func (r *pbfReader) places(message []byte, latField, lonField protowire.Number) []geom.Point {
	lats, lons := r.sums(message, latField), r.sums(message, lonField)
	if !r.alike(len(lats), len(lons)) {
		return nil
	}
	places := make([]geom.Point, len(lats))
	for i := range places {
		places[i] = geom.Point{X: float64(r.lonOffset+r.granularity*lons[i]) / 1e9, Y: float64(r.latOffset+r.granularity*lats[i]) / 1e9}
		r.fail(checkPlace(places[i]))
	}
	return places
}

func (r *pbfReader) addNodes(message []byte) {
	ids, places := r.sums(message, elementID), r.places(message, nodeLat, nodeLon)
	if r.fail(r.count(len(ids))); r.alike(len(ids), len(places)) {
		for i, id := range ids {
			r.nodes = append(r.nodes, osmNode{id, places[i]})
		}
	}
}

func (r *pbfReader) addWay(message []byte) {
	way := r.newWay(int64(r.number(message, elementID)))
	if way.places = r.places(message, wayLats, wayLons); len(way.places) == 0 {
		way.nodes = r.sums(message, wayNodes)
	}
	r.fail(r.count(1 + len(way.places) + len(way.nodes)))
	r.readTags(message, way.setTag)
}

func (r *pbfReader) addRelation(message []byte) {
	relation := &osmRelation{}
	r.readTags(message, relation.set)
	roles, members, kinds := r.numbers(message, relationRoles), r.sums(message, relationMembers), r.numbers(message, memberKinds)
	if r.fail(r.count(1 + len(members))); !r.alike(len(members), len(roles), len(kinds)) {
		return
	}
	for i, id := range members {
		if kinds[i] == kindWay {
			relation.members = append(relation.members, &osmMember{way: id, role: r.text(roles[i])})
		}
	}
	r.relations = append(r.relations, relation)
}

func (r *pbfReader) readTags(message []byte, set func(key, value string)) {
	if keys, values := r.numbers(message, elementKeys), r.numbers(message, elementValues); r.alike(len(keys), len(values)) {
		for i, key := range keys {
			set(r.text(key), r.text(values[i]))
		}
	}
}

func (r *pbfReader) text(index uint64) string {
	if index >= uint64(len(r.strings)) {
		r.fail(errDamagedPBF)
		return ""
	}
	return r.strings[index]
}
