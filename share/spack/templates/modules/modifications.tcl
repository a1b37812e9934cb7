{% for kind, change in environment_modifications %}
{% if kind == "PrependPath" %}
prepend-path -d {{ change.separator | tcl_string }} {{ change.name | tcl_word }} {{ change.value | tcl_string }}
{% elif kind == "AppendPath" or kind == "AppendFlagsEnv" %}
append-path -d {{ change.separator | tcl_string }} {{ change.name | tcl_word }} {{ change.value | tcl_string }}
{% elif kind == "RemovePath" or kind == "RemoveFlagsEnv" %}
remove-path -d {{ change.separator | tcl_string }} {{ change.name | tcl_word }} {{ change.value | tcl_string }}
{% elif kind == "SetEnv" %}
setenv {{ change.name | tcl_word }} {{ change.value | tcl_string }}
{% elif kind == "UnsetEnv" %}
unsetenv {{ change.name | tcl_word }}
{% endif %}
{% endfor %}
{% if has_manpath_modifications %}
# An empty entry stands for the system's own manual pages.
append-path MANPATH {}
{% endif %}
