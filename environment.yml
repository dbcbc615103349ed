name: multipool
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - mpmath>=1.3
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pillow>=10
  - scipy>=1.15
  - sympy>=1.13
  - tqdm>=4.66
  - voila>=0.5.8
  - pip
  - pip:
      - galois>=0.4.6
      - -e .
