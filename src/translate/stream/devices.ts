/** Which device a run may use. */
import { canStartDeviceProcess } from "../../search/gpu/device_process.ts";

/** What `auto` knows of its surroundings. */
export interface Machine {
  /** Whether a failing driver would be kept from ending this process. */
  isShielded: boolean;
  /** How many GPUs this process can open; undefined where that cannot be told. */
  gpus?: number;
  /** How many its Slurm job was given on this node; undefined outside a job. */
  givenGpus?: number;
}

/**
 * Vulkan ignores CUDA_VISIBLE_DEVICES, so a job may take a GPU only if all that it can open are its
 * own. Without any, asking WebGPU would load a software driver only to turn it down.
 */
export function mayTryGpu({ isShielded, gpus, givenGpus }: Machine): boolean {
  if (!isShielded || gpus === 0) return false;
  return givenGpus === undefined || (gpus !== undefined && gpus <= givenGpus);
}

/** Slurm hides a GPU from a job by refusing to open it. */
function countOpenable(folder: string, name: RegExp): number {
  const canOpen = (path: string): boolean => {
    try {
      Deno.openSync(path).close();
      return true;
    } catch {
      return false;
    }
  };
  try {
    return [...Deno.readDirSync(folder)]
      .filter((entry) => name.test(entry.name) && canOpen(`${folder}/${entry.name}`)).length;
  } catch {
    return 0;
  }
}

export function lookAtMachine(): Machine {
  // Without these permissions, looking would prompt.
  const isGranted = (permission: Deno.PermissionDescriptor): boolean =>
    Deno.permissions.querySync(permission).state === "granted";
  const mayLook = isGranted({ name: "env" }) && isGranted({ name: "read", path: "/dev" });
  if (!mayLook || !canStartDeviceProcess()) return { isShielded: false };
  const gpus = Deno.build.os === "linux"
    ? Math.max(countOpenable("/dev", /^(nvidia\d+|dxg)$/), countOpenable("/dev/dri", /^renderD/))
    : undefined;
  const givenGpus = Deno.env.has("SLURM_JOB_ID")
    ? Number(Deno.env.get("SLURM_GPUS_ON_NODE") ?? 0)
    : undefined;
  return { isShielded: true, gpus, givenGpus };
}
