{% set then = " \\\n && " %}
{% set install_tspack %}
{% for copy in tspack_copies %}
COPY {{ copy.from }} {{ copy.to }}
{% endfor %}
RUN {{ set_up_commands | join(then) }}
{%- endset %}
# Made by `tspack containerize`. Its build context is the folder that holds spack.yaml.

{% if node_image %}
FROM {{ node_image }} AS node

{% endif %}
{% if render_phase.bootstrap %}
# Compilers, tools and tspack
FROM {{ bootstrap.image }} AS bootstrap
{% if tool_commands | length %}
RUN {{ tool_commands | join(then) }}
{% endif %}
{% if node_image %}
COPY --from=node /usr/local {{ paths.node }}
{% endif %}
{{ install_tspack }}

{% endif %}
{% if render_phase.build %}
# The environment is installed here
FROM {{ build.image }} AS builder
{% if not render_phase.bootstrap %}
{{ install_tspack }}
{% endif %}

{% block build_stage %}
{% set then = " \\\n && " %}
{% if os_packages_build %}
RUN {{ os_packages_build.commands | join(then) }}

{% endif %}
{% if environment_copy %}
COPY {{ environment_copy.from }} {{ environment_copy.to }}
{% endif %}
RUN mkdir -p {{ paths.environment }} \
{{ manifest }} > {{ paths.environment }}/spack.yaml

RUN {% for name in secrets %}--mount=type=secret,id={{ name }} {% endfor %}
{%- for name in secrets %}export {{ name }}="$(cat /run/secrets/{{ name }} 2> /dev/null)"{{ then }}{% endfor %}
{{- install_commands | join(then) }}

{% if strip %}
RUN {{ strip_commands | join(then) }}

{% endif %}
RUN cd {{ paths.environment }} && tspack env activate --sh -d . > activate.sh
{% endblock %}
{% endif %}
{% if render_phase.final %}
{% if environment_copy %}
RUN cd {{ paths.environment }} && rm -rf -- {{ carried }}
{% endif %}

# Only what the installed programs need
FROM {{ run.image }}

COPY --from=builder {{ paths.environment }} {{ paths.environment }}
COPY --from=builder {{ paths.store }} {{ paths.store }}
COPY --from=builder {{ paths.view_parent }} {{ paths.view_parent }}

RUN ln -s {{ paths.view }} {{ paths.former_view }} \
 && printf '%s\n' '#!/bin/sh' 'own_path=$PATH' '. {{ paths.environment }}/activate.sh' \
    'export PATH="$PATH:$own_path"' 'exec "$@"' > /entrypoint.sh \
 && chmod 755 /entrypoint.sh

{% block final_stage %}
{% if os_packages_final %}
RUN {{ os_packages_final.commands | join(" \\\n && ") }}

{% endif %}
{% endblock %}
{% for name, value in labels %}
LABEL "{{ name }}"="{{ value }}"
{% endfor %}
ENTRYPOINT [ "/entrypoint.sh" ]
CMD [ "/bin/bash" ]
{% endif %}
