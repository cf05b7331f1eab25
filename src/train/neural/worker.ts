// The program of the CPU engine's workers.
import { CpuThread, type ThreadMemory } from "./cpu_thread.ts";

(self as unknown as Worker).onmessage = ({ data }: MessageEvent<ThreadMemory>) =>
  new CpuThread(data).helpUntilClosed();
