# Conda supplies Python; the packages are the lock file's, so both routes give the same versions.
name: mtsp-book
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
