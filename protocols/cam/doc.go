// Package cam is the protocol that sends Cooperative Awareness Messages by the generation rules of ETSI EN 302 637-2.
//
// Every 100 ms a node checks whether a CAM is due. None is while congestion control asks for a longer interval than has
// passed. Otherwise one is due if, since the last CAM,
//
//   - the heading has changed by more than 4°, the position by more than 4 m or the speed by more than 0.5 m/s;
//     T_GenCam then becomes the time that has passed; or
//   - T_GenCam has passed. After three such CAMs in a row it returns to 1 s, where it starts.
//
// The first CAM, and then the next one after each 500 ms, also holds the low-frequency container.
//
// The rules are as two implementations, Artery and OScar, agree on them; the standard's text was not read. The payload
// is a pose padded to size, not ASN.1, and receivers do nothing with it: the radio's statistics say who heard what.
//
// The tests hold the intervals to values worked by hand: 1000, 300, 200 and 100 ms at 0, 13.9, 30 and 45 m/s.
package cam
