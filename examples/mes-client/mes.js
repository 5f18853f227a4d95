// Submits a line as a job, follows it through lost connections, and prints the final solution.
// It knows nothing of Taktline but the .proto files.

import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const { env } = process;
const SERVER = env.TAKTLINE_SERVER || "127.0.0.1:50051";
const PROTOS = env.TAKTLINE_PROTOS || fileURLToPath(new URL("../../protos", import.meta.url));
const RETRIES = 30; // A second apart: enough for a restart.
const ENDS = ["JOB_STATE_DONE", "JOB_STATE_CANCELLED", "JOB_STATE_FAILED"];

const { LineBalancerService } = grpc.loadPackageDefinition(
  protoLoader.loadSync("taktline/v1/service.proto", {
    includeDirs: [PROTOS],
    keepCase: true, // The names of a line file.
    enums: String,
    longs: Number,
    defaults: true,
  }),
).taktline.v1;

const headers = new grpc.Metadata();

function connect() {
  const files = [env.TAKTLINE_TLS_CA, env.TAKTLINE_TLS_KEY, env.TAKTLINE_TLS_CERT];
  const tls = files.some(Boolean);
  const token = env.TAKTLINE_TOKEN?.trim();
  if (token) {
    if (!/^[!-~]+$/.test(token)) throw new Error("TAKTLINE_TOKEN must be one word of ASCII.");
    if (!tls && !/^(localhost|127(\.\d+){3}|\[::1\]):\d+$/.test(SERVER)) {
      throw new Error(`a token for ${SERVER} needs TLS. Set TAKTLINE_TLS_CA.`);
    }
    headers.set("authorization", `Bearer ${token}`);
  }
  const credentials = tls
    ? grpc.credentials.createSsl(...files.map((file) => (file ? readFileSync(file) : null)))
    : grpc.credentials.createInsecure();
  return new LineBalancerService(SERVER, credentials, {
    "grpc.max_receive_message_length": 256 << 20, // A large balance passes the usual 4 MiB.
    "grpc.keepalive_time_ms": 20_000, // A watch can be quiet for minutes.
    "grpc.max_reconnect_backoff_ms": 1000,
    "grpc.enable_http_proxy": 0,
  });
}

/** Encoding drops a field that the schema lacks, and with it a misspelt rule. */
function requireKnownFields(given, encoded, path) {
  for (const [name, value] of Object.entries(given)) {
    if (value === null) continue;
    if (encoded?.[name] === undefined) throw new Error(`${path}.${name} is not in the schema.`);
    if (typeof value === "object") requireKnownFields(value, encoded[name], `${path}.${name}`);
  }
}

/** Makes a call again while the server is away or busy. `call` is given a way to report progress. */
async function persistently(call) {
  for (let failures = 0; ; failures++) {
    try {
      return await call(() => (failures = 0));
    } catch (error) {
      // A request that is too large has the same code as a full queue, but no retry delay.
      const busy =
        error.code === grpc.status.RESOURCE_EXHAUSTED &&
        error.metadata.get("grpc-status-details-bin").length > 0;
      const lost = [grpc.status.UNAVAILABLE, grpc.status.CANCELLED].includes(error.code);
      if (!(busy || lost) || failures === RETRIES) throw error;
      await sleep(1000);
    }
  }
}

/** Safe to repeat: the request id makes a second submission return the first one's job. */
function submit(client, request) {
  const { requestSerialize, requestDeserialize } = LineBalancerService.service.SubmitJob;
  requireKnownFields(request.line, requestDeserialize(requestSerialize(request)).line, "line");
  return new Promise((resolve, reject) => {
    client.SubmitJob(request, headers, (error, reply) =>
      error ? reject(error) : resolve(reply.job),
    );
  });
}

/** Safe to repeat: a watch begins with the job as it stands. */
async function watch(client, id, onProgress) {
  for await (const { job } of client.WatchJob({ id }, headers)) {
    onProgress();
    console.error(`${job.id} ${job.state}: ${job.solution?.workers || "no"} workers`);
    if (ENDS.includes(job.state)) return job;
  }
  throw new Error("the watch ended before the job.");
}

/** A solution file has a duration as "1.5s". With that, `taktline check` reads what is printed. */
function asInFiles(_, value) {
  return value?.nanos === undefined ? value : `${(value.seconds + value.nanos / 1e9).toFixed(6)}s`;
}

async function main(file, order, seconds = "60") {
  if (!order || !/^\d+$/.test(seconds)) {
    throw new Error("usage: node mes.js LINE.json ORDER [WHOLE_SECONDS]");
  }
  const request = {
    line: JSON.parse(readFileSync(file, "utf8")),
    options: { time_limit: { seconds: Number(seconds) } },
    request_id: order,
    labels: { source: "mes" },
  };
  const client = connect();
  try {
    const { id } = await persistently(() => submit(client, request));
    const job = await persistently((onProgress) => watch(client, id, onProgress));
    if (job.error) throw new Error(job.error);
    console.log(JSON.stringify(job.solution, asInFiles, 2));
    process.exitCode = job.solution?.balance ? 0 : 1;
  } finally {
    client.close();
  }
}

await main(...process.argv.slice(2)).catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
});
