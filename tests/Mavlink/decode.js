// Decodes the MAVLink frames in a file with node-mavlink, and prints each as a line of JSON.
// usage: node decode.js FILE [KEY_HEX]
import { Buffer } from "node:buffer";
import { createReadStream } from "node:fs";
import { argv, stdout } from "node:process";
import mavlink from "node-mavlink";

const [file, key] = argv.slice(2);
const registry = { ...mavlink.minimal.REGISTRY, ...mavlink.standard.REGISTRY, ...mavlink.common.REGISTRY };
const packets = createReadStream(file)
  .pipe(new mavlink.MavLinkPacketSplitter())
  .pipe(new mavlink.MavLinkPacketParser());

for await (const packet of packets) {
  const kind = registry[packet.header.msgid];
  const signed = key !== undefined && packet.signature.matches(Buffer.from(key, "hex"));
  const fields = packet.protocol.data(packet.payload, kind);
  stdout.write(`${JSON.stringify({ id: packet.header.msgid, signed, fields })}\n`);
}
