/** What the system grants this process, and what the process has taken. */

export const GIB = 2 ** 30;

/** A file's text, or nothing. */
type Read = (path: string) => string;

/** Only Linux has these files, and Deno opens them only with all permissions. It asks for none. */
function readSystemFile(path: string): string {
  try {
    if (Deno.permissions.querySync({ name: "read" }).state !== "granted") return "";
    return Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}

/**
 * The least memory limit of this process's control groups, in bytes. Slurm sets it on the job's group
 * and runs the process a few levels below, so every parent counts.
 */
export function cgroupMemory(read: Read = readSystemFile): number {
  const groups = read("/proc/self/cgroup").matchAll(/^\d+:(|(?:\w+,)*memory(?:,\w+)*):(.*)$/gm);
  let least = Infinity;
  for (const [, controllers, path] of groups) {
    // Only version 1 names its controllers.
    const files = controllers ? ["memory.limit_in_bytes"] : ["memory.max", "memory.high"];
    let folder = "/sys/fs/cgroup";
    for (const name of `${controllers}${path}`.split("/")) {
      if (name) folder += `/${name}`;
      for (const file of files) {
        least = Math.min(least, Number(read(`${folder}/${file}`)) || Infinity);
      }
    }
  }
  return least;
}

/**
 * How many more threads fit under `ulimit -v`, if each reserves so many bytes of addresses. V8 aborts
 * the process when one does not. The first is always tried.
 */
export function threadsThatFit(bytesEach: number): number {
  const limit = /^Max address space +(\d+)/m.exec(readSystemFile("/proc/self/limits"));
  const taken = limit && /^VmSize:\s*(\d+) kB/m.exec(readSystemFile("/proc/self/status"));
  if (!limit || !taken) return Infinity;
  return Math.max(1, Math.floor((Number(limit[1]) - 1024 * Number(taken[1])) / bytesEach));
}

/** The most memory that this process has held, in bytes. */
export function peakMemory(
  reported: number = globalThis.process.resourceUsage().maxRSS,
  os: string = Deno.build.os,
): number {
  // The figure should be in KiB. On macOS some versions of Deno give bytes, so only its size tells.
  return os === "darwin" && reported > Deno.memoryUsage().rss / 2 ? reported : 1024 * reported;
}
