# One image for students, instructors and the exchange. It holds no masters.
# It needs the project's wheel and constraints.txt in this folder; docs/hub.md has the steps.
FROM python:3.12-slim AS build
# The release that the chart runs. JupyterHub wants the same major version on both sides.
ARG JUPYTERHUB
COPY fault_tree_course-*.whl constraints.txt /wheels/
RUN python -m venv /opt/ftcourse \
    && sed -i "s/^jupyterhub==.*/jupyterhub==${JUPYTERHUB:?give --build-arg JUPYTERHUB=VERSION}/" \
        /wheels/constraints.txt \
    && /opt/ftcourse/bin/pip install --no-cache-dir -c /wheels/constraints.txt /wheels/*.whl jupyterhub \
    && cd /opt/ftcourse/lib/python3*/site-packages/autograder \
    && rm -r bundled/*

# A second stage, so that no layer of the image holds the wheel.
FROM python:3.12-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends bubblewrap tini \
    && rm -r /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 --gid 100 --shell /bin/bash jovyan
COPY --from=build /opt/ftcourse /opt/ftcourse
ENV PATH=/opt/ftcourse/bin:$PATH HOME=/home/jovyan SHELL=/bin/bash
USER 1000
WORKDIR /home/jovyan
ENTRYPOINT ["tini", "--"]
CMD ["python", "-P", "-m", "autograder.hub.server"]
