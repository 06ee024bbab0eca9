function mpc = six
%SIX  Impedances in ohms and loads in kW, converted below. A ] or a ' in a comment is harmless.
mpc.version = '2';
mpc.baseMVA = 200/2;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [
	1	3	0	0	0	0	1	1	0	100	1	1.1	0.9;
	2	1	40000	5000	0	0	1	1	0	200/sqrt(4)	1	1.1	0.9;
	% a fixed shunt does no harm
	3	1	0	0	0	19	1	1	0	100	1	1.1	0.9
	4, 1, 0, 0, 0, 0, 1, 1, 0, 100, 1, ... the row goes on
	   1.1, 0.9;
	5	1	0	-2.5e3	0	0	1	1	0	100	1	1.1	0.9;
	6	1	0	0	0	0	1	1	0	100	1	1.1	0.9;
	7	4	10	0	0	0	1	1	0	100	1	1.1	0.9;
];
mpc.gen = [1 0 0 Inf -Inf 1 100 1 200 0];
mpc.branch = [
	1	2	2	6	0.03	0	0	0	0	0	1;
	1	3	5	20	0.02	0	0	0	0	0	1;
	2	3	4	17	0.02	0	0	0	0	0	1;
	3	4	1	4	0	0	0	0	0.95	0	1;
	4	5	6	18	0.02	0	0	0	0	0	1;
	4	6	7	20	0.02	0	0	0	0	0	1;
	6	7	7	20	0.02	0	0	0	0	0	1;
];
mpc.switch = [5 6 0 0 1 100 1; 2 6 0 0 0 100 1];
mpc.dcline = [1 6 0 10 9 0 0 1 1 0 100 0 0 0 0 0 0];
mpc.bus_name = {'Source'; 'Sète'; 'O''Hare; 50%'; 'Junction'; 'Mill'; 'Converter'; 'Ruin'};

[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
Zbase = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / Zbase;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
mpc.branch(end - 1, 11) = 0;
