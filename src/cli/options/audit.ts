import { jsonOption } from "./json.ts";

export const auditOptions = {
  strict: { type: "boolean", help: "Fail for warnings too" },
  ...jsonOption,
} as const;
