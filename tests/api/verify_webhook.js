// Exits with 0 if the Standard Webhooks library accepts the call on standard input.
import { readFileSync } from "node:fs";
import { Webhook } from "standardwebhooks";

const call = JSON.parse(readFileSync(0, "utf8"));
new Webhook(process.argv[2]).verify(call.body, call.headers);
