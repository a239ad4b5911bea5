// Helpers with which tests inspect and change the guest's system.
import assert from "node:assert/strict";
import { Process, sleep } from "../../../tools/process.ts";

/** The second host: a network namespace, joined to this one by a veth pair. */
export const HERE = "192.0.2.1", DEVICE = "192.0.2.2";

export async function shell(script: string): Promise<string> {
  // Without the full path, busybox's shell would run its own ip.
  await using sh = new Process(["sh", "-ec", `ip() { /usr/bin/ip "$@"; }; ${script}`]);
  assert.equal(await sh.ended(), 0, `${script}: ${sh.stderr}`);
  return sh.stdout;
}

export function addSecondHost(): Promise<string> {
  return shell(`
    mkdir -p /var/run
    ip netns add device
    ip link add here type veth peer name there netns device
    ip address add ${HERE}/24 broadcast + dev here
    ip link set here up
    ip -n device address add ${DEVICE}/24 broadcast + dev there
    ip -n device link set there up
    ip -n device link set lo up`);
}

/** The arguments with which ssh reaches the second host, once `startSshd` has run. */
export const SSH_TO_DEVICE = [
  ...["StrictHostKeyChecking=no", "LogLevel=error", "KexAlgorithms=curve25519-sha256"].flatMap((
    option,
  ) => ["-o", option]),
  `root@${DEVICE}`,
];

export async function startSshd(cleanUp: AsyncDisposableStack): Promise<void> {
  const sshd = ["/usr/bin/sshd", "-De", "-f", "/dev/null", "-h", "/root/.ssh/id_ed25519"];
  await cleanUp.use(new Process(["/usr/bin/ip", "netns", "exec", "device", ...sshd])).printed(
    /listening/,
  );
  await sleep(100);
}

function statusField(path: string, field: string): number {
  return Number(Deno.readTextFileSync(`${path}/status`).match(`\n${field}:\\s*(\\d+)`)![1]);
}

export function residentMb(pid: number): number {
  return statusField(`/proc/${pid}`, "VmRSS") / 1024;
}

/** The process's threads. A scheduling policy of 0 is the usual one, and 3 is batch. */
export function threadsOf(pid: number): { name: string; policy: number }[] {
  return [...Deno.readDirSync(`/proc/${pid}/task`)].map((task) => {
    const stat = Deno.readTextFileSync(`/proc/${pid}/task/${task.name}/stat`);
    const [, name, fields] = stat.match(/\((.*)\) (.*)/)!;
    return { name: name!, policy: Number(fields!.split(" ")[38]) };
  });
}

/** How often the process's threads have gone to sleep. */
export function wakeUps(pid: number): number {
  return [...Deno.readDirSync(`/proc/${pid}/task`)]
    .map(({ name }) => statusField(`/proc/${pid}/task/${name}`, "voluntary_ctxt_switches"))
    .reduce((sum, count) => sum + count);
}
