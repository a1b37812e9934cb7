#%Module1.0
## Written by `tspack env module`. The next change of the environment undoes any edit.
## {{ name | comment }}

module-whatis {{ description | tcl_text }}

proc ModulesHelp { } {
{% for line in help %}
    puts stderr {{ line | tcl_text }}
{% endfor %}
}

{% include "modules/modifications.tcl" %}
