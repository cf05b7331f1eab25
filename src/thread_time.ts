import process from "node:process";

/** The processor time that the calling thread has used. */
export function threadSeconds(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1e6;
}
