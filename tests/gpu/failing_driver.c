/*
 * A Vulkan driver that passes everything on to llvmpipe, but for the fault that a variable names:
 *   RESET_AT, HANG_AT  the device is lost, or never answers, from that submission on
 *   DROP_AT            that submission is reported as done, but is not run
 *   MOST_BYTES         a larger buffer is refused
 *   MISCOMPILE         that constant of a shader becomes 15
 */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OUT_OF_DEVICE_MEMORY = -2, DEVICE_LOST = -4, OP_CONSTANT = 4 << 16 | 43, HEADER_WORDS = 5 };
typedef void *(*Find)(void *owner, const char *name);
typedef int (*Create)(void *device, void *info, void *allocator, void *made);
/* The starts of Vulkan's structures. */
typedef struct { void *type, *next, *waitCount, *waits, *stages; uint32_t commandBufferCount; } SubmitInfo;
typedef struct { void *type, *next, *flags; uint64_t size; uint32_t *code; } CreateInfo;

static Find findForDevice;
static Create createBuffer, createShader;
static int (*submit)(void *, uint32_t, SubmitInfo *, uint64_t);
static int (*wait)(void *, void *, uint64_t);
static long submissions;

static long setting(const char *name) { return getenv(name) ? atol(getenv(name)) : 1L << 40; }

static int droppingSubmit(void *queue, uint32_t count, SubmitInfo *work, uint64_t fence) {
  if (++submissions == setting("DROP_AT")) work->commandBufferCount = 0;
  return submit(queue, count, work, fence);
}

static int failingWait(void *device, void *semaphores, uint64_t timeout) {
  while (submissions >= setting("HANG_AT")) sleep(1);
  int result = wait(device, semaphores, timeout);
  return submissions >= setting("RESET_AT") ? DEVICE_LOST : result;
}

static int refusingCreate(void *device, CreateInfo *info, void *allocator, void *made) {
  if (info->size > setting("MOST_BYTES")) return OUT_OF_DEVICE_MEMORY;
  return createBuffer(device, info, allocator, made);
}

static int miscompilingCreate(void *device, CreateInfo *info, void *allocator, void *made) {
  for (uint32_t *at = info->code + HEADER_WORDS; at < info->code + info->size / 4; at += *at >> 16) {
    if (*at == OP_CONSTANT && at[3] == setting("MISCOMPILE")) at[3] = 15;
  }
  return createShader(device, info, allocator, made);
}

static void *wrappedFindForDevice(void *device, const char *name) {
  void *found = findForDevice(device, name);
  if (!found) return found;
  if (strcmp(name, "vkQueueSubmit") == 0) return submit = found, droppingSubmit;
  if (strstr(name, "vkWaitSemaphores") == name) return wait = found, failingWait;
  if (strcmp(name, "vkCreateBuffer") == 0) return createBuffer = found, refusingCreate;
  if (strcmp(name, "vkCreateShaderModule") == 0) return createShader = found, miscompilingCreate;
  return found;
}

static void *real(const char *name) { return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), name); }

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
  void *found = ((Find)real(__func__))(instance, name);
  if (found && strcmp(name, "vkGetDeviceProcAddr") == 0) return findForDevice = found, wrappedFindForDevice;
  return found;
}

void *vk_icdGetPhysicalDeviceProcAddr(void *instance, const char *name) {
  return ((Find)real(__func__))(instance, name);
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  return ((int (*)(uint32_t *))real(__func__))(version);
}
