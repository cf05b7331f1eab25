/** A folder of unfinished work, which one command at a time may use. */
import { join } from "node:path";
import { fileError } from "../../text/files.ts";
import { InputError, type Warn } from "../../text/input_error.ts";

/** Also marks the folder as ours to delete. */
const LOCK_FILE = "chartloom.lock";

export function at<T>(path: string, action: (path: string) => Promise<T>): Promise<T> {
  return action(path).catch((error) => Promise.reject(fileError(error, path)));
}

export function makeFolder(path: string): Promise<void> {
  return at(path, () => Deno.mkdir(path, { recursive: true }));
}

export function namesIn(folder: string): Promise<string[]> {
  return at(folder, () => Array.fromAsync(Deno.readDir(folder), ({ name }) => name));
}

export async function remove(path: string): Promise<void> {
  await Deno.remove(path, { recursive: true }).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw fileError(error, path);
  });
}

export async function readJson<T>(file: string): Promise<T> {
  const text = await at(file, Deno.readTextFile);
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("is damaged; delete the work folder to start again", { file });
  }
}

/**
 * Locks a file for as long as it is open, so a killed run blocks no later one. Nothing if another
 * process has the lock. Where the file system has no locks, it calls `onLockless` and goes on.
 */
export async function lockFile(
  path: string,
  onLockless?: () => void,
): Promise<Deno.FsFile | undefined> {
  const file = await at(path, () => Deno.open(path, { create: true, write: true }));
  try {
    if (await file.tryLock(true)) return file;
  } catch {
    // Lustre may answer ENOSYS, NFS ENOLCK, and others EOPNOTSUPP or EINVAL.
    onLockless?.();
    return file;
  }
  file.close();
}

export class WorkFolder {
  #lock?: Deno.FsFile;

  private constructor(readonly path: string, lock: Deno.FsFile) {
    this.#lock = lock;
  }

  static async claim(path: string): Promise<WorkFolder> {
    await makeFolder(path);
    const names = await namesIn(path);
    if (!names.includes(LOCK_FILE) && names.some((name) => !name.startsWith("."))) {
      throw new InputError("is needed as a work folder, but holds other files", { file: path });
    }
    const lock = await lockFile(join(path, LOCK_FILE));
    if (lock) return new WorkFolder(path, lock);
    throw new InputError("another command is working on this job", { file: path });
  }

  /** The order leaves a folder that the next run can use, wherever this one is killed. */
  async delete(warn: Warn): Promise<void> {
    try {
      const names = (await namesIn(this.path)).filter((name) => name !== LOCK_FILE);
      for (const name of names) await this.#discard(name);
      // NFS cannot remove a folder while a file in it is open.
      this[Symbol.dispose]();
      await remove(this.path);
    } catch (error) {
      warn(`could not delete the work folder: ${(error as Error).message}`);
    }
  }

  /** Renames first, so that no half-deleted job or model is ever found. */
  async #discard(name: string): Promise<void> {
    const doomed = join(this.path, `${crypto.randomUUID()}.deleted`);
    await Deno.rename(join(this.path, name), doomed);
    await remove(doomed);
  }

  [Symbol.dispose](): void {
    this.#lock?.close();
    this.#lock = undefined;
  }
}
