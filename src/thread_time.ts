/** The processor time that the calling thread has used. */
export function threadSeconds(): number {
  // An import of node:process would slow the start of every worker; the global loads on first use.
  const { user, system } = globalThis.process.threadCpuUsage();
  return (user + system) / 1e6;
}
