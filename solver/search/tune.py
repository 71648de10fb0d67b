T = dict(stagger=2, wlo=0.1, whi=20, sigma=0.5, gthrift=2, gbase=1, t0=0, t1=0.25, t2=0, t3=0, t4=0, t5=0.15, t6=6, t7=0.1,
         patience=4, pop=0, spread=0.3, reach=0.9, kw=0, cross=0, starts=4, 
         a0=0.3, a1=0.1, a2=0.15, a3=0.4, a4=0.3, hot=1.0, cold=0.02, flow=0.1, work=0.3, climbs=0, reheat=1, mhot=0.3, mcold=0.01, mflow=0.02, mgap=0.02)
