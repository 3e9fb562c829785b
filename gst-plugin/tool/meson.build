tool_enabled = false
