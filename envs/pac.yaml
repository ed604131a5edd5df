# One recording's coupling. pactools supplies the further estimators.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - mne==1.13.2
      - numba==0.68.1
      - numpy==2.4.6
      - pactools==0.3.1
      - pyyaml==6.0.5
      - scipy==1.17.1
